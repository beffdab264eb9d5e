"""A value for every worksheet function that was found without madxl.

Several rest on the queue with arrivals exactly 1 apart and services of 2 (one in four) or 0. Its
wait moves up or down by 1, so in the long run P(W ≥ k) = 3⁻ᵏ.
"""

import math
from typing import NamedTuple

_QUEUE = "1,0,1,1,0.5,0.75,0,2"
_OVERLOADED = "1,0.5,0,10,1.2,0.1,0,10"

#: Columns of the sheet "Data", each under its heading. A formula names one in braces, without the
#: heading; {observations} alone includes it, as a user's selection would. Text is a formula.
#: {week} is the columns of both days.
DATA: dict[str, tuple[float | str | None, ...]] = {
    "observations": (1, 1, 1, None, 1, 10),
    "with_blanks": (1, None, 6, None),
    "gaps": (1, 1, 1, 1),
    "services": (0, 2, 0, 0),
    "customers": (3, 2),
    "period_gaps": (1, 3),
    "step_mad": (1, 2),
    "step_min": (-1, -2),
    "step_max": (1, 2),
    "monday": (1e6, 1e6),
    "tuesday": (3e6, 3e6),
    "shift": (1, 1),
    "duration": (90 / 86400,),
    "overload_error": (f"MADGG1({_OVERLOADED})",),
    "keyword_error": (f'MADGG1({_QUEUE},"sideways")',),
}


class Known(NamedTuple):
    function: str
    source: str
    formula: str
    value: float
    #: Relative. Tails, profiles and searches are computed less finely than means.
    tolerance: float = 1e-6


#: Some builds of Excel hand an empty cell to xlwings Lite as 0, which halves this mean.
BLANKS = Known(
    "MADFIT", "Empty cells are not 0: the mean of 1 and 6", "INDEX(MADFIT({with_blanks}),1,1)", 3.5
)

KNOWN = (
    Known("MADGG1", "Wait moves ±1, up one time in four: mean 1/2", f"MADGG1({_QUEUE})", 1 / 2),
    Known("MADGG1", "Its variance, 3/4", f'MADGG1({_QUEUE},"upper",,"var")', 3 / 4),
    Known("MADGG1", "Its third customer: 1/4 + 1/16", f'MADGG1({_QUEUE},"lower",2)', 5 / 16),
    Known(
        "MADGG1",
        "The paper's Table EC.1 at load 0.5, to more digits",
        "MADGG1(1,1,0,10,0.5,0.1,0,10)",
        2.03136196,
    ),
    Known("MADGG1", "Overload is a real #NUM!, error type 6", "ERROR.TYPE({overload_error})", 6),
    Known(
        "MADGG1",
        "A wrong keyword is a real #VALUE!, error type 3",
        "ERROR.TYPE({keyword_error})",
        3,
    ),
    Known(
        "MADGG1",
        'Its "likely" wait, since only one distribution fits',
        f'MADGG1({_QUEUE},"likely")',
        1 / 2,
    ),
    Known(
        "MADWITHIN",
        "Its second customer never waits longer than 1",
        f"MADWITHIN({_QUEUE},1,1)",
        1,
    ),
    Known(
        "MADWITHIN",
        "Within 3.5 it lies from Kingman's bound to the true 80/81 (1 for yes)",
        f"(MADWITHIN({_QUEUE},3.5)>=0.9786)*(MADWITHIN({_QUEUE},3.5)<=80/81)",
        1,
    ),
    Known(
        "MADSLA",
        "The ±1 queue, within 3: 1 − E(W − 2)⁺ = 17/18",
        f"MADSLA({_QUEUE},3)",
        17 / 18,
        1e-4,
    ),
    Known(
        "MADCAPACITY",
        "The service mean at which that queue waits 1/2",
        'MADCAPACITY(1,0,1,1,1,1.5,0,4,0.5,"service_mean")',
        1 / 2,
        1e-5,
    ),
    Known(
        "MADCAPACITY",
        "With two servers nobody waits in it",
        f'MADCAPACITY({_QUEUE},0.1,"servers")',
        2,
    ),
    Known(
        "MADPROFILE",
        "Fixed times: waits of 0, 1, 2, and then 3, 2",
        "INDEX(MADPROFILE({customers},{period_gaps},0,0,3,2,0,2,2),2,1)",
        5 / 2,
        1e-4,
    ),
    Known("MADMG1", "Pollaczek–Khinchine, with E[V²] = 3/4", "MADMG1(1,0.5,0.1,0,10)", 3 / 4),
    Known("MADGM1", "D/M/1 whose root σ is 1/2: σ/(1 − σ)", "MADGM1(2*LN(2),0,1,2,1)", 1),
    Known("MADCLASSIC", "Kingman: (1 + 1/4)/(2 × 1/2)", 'MADCLASSIC("kingman",1,1,0.5,0.5)', 5 / 4),
    Known("MADFIT", "MAD of 1, 1, 1, 1, 10", "INDEX(MADFIT({observations}),1,2)", 2.88),
    Known(
        "MADFIT", "A heading and a blank are not counted", "INDEX(MADFIT({observations}),1,6)", 5
    ),
    BLANKS,
    Known("MADDATA", "The ±1 queue, from observations", "MADDATA({gaps},{services})", 1 / 2),
    Known("MADUPPER", "Steps of ±1, up one time in four", "MADUPPER(-0.5,0.75,-1,1)", 1 / 2),
    Known("MADUPPER", "One step with no max: half its MAD", 'MADUPPER(-1,1.5,-3,"",1)', 3 / 4),
    Known("MADLOWER", "Steps of ±1, up one time in three", "MADLOWER(-1/3,8/9,1/3)", 1),
    Known(
        "MADPATH",
        "±1 and then ±2: maxima of 3, 1, 1 and 0",
        "MADPATH(0,{step_mad},{step_min},{step_max})",
        5 / 4,
    ),
    Known(
        "MADEXTREMAL",
        "The chance of the max: MAD/2(max − mean)",
        "INDEX(MADEXTREMAL(1,0.5,0,5),3,2)",
        1 / 16,
    ),
    Known("MADFROMSD", "2 × sd²/range", "INDEX(MADFROMSD(4,2,0,10),1,1)", 4 / 5),
    Known("MADRANGE", "4 + 3 × 2", "INDEX(MADRANGE(4,2,3,0),1,2)", 10),
    Known("MADOF", "Exponential: 2 × mean/e", 'MADOF("exponential",2)', 4 / math.e),
    Known(
        "MADOF",
        "A range gives a range: its second row",
        'INDEX(MADOF("exponential",{period_gaps}),2,1)',
        6 / math.e,
    ),
    Known(
        "MADOF",
        "A time cell of 0:01:30, back in seconds",
        '86400*MADOF("exponential",{duration})',
        180 / math.e,
    ),
    Known("MADTEAM", "One agent is free for 1 − load of the time", "MADTEAM(3,10,2,1)", 2 / 5),
    Known(
        "MADTEAM",
        "Constant services, within one: (1 − load)·exp(load)",
        "MADTEAM(1,2,1,1,1,0,1,1)",
        math.exp(1 / 2) / 2,
    ),
    Known(
        "MADTEAMWAIT",
        "One agent, services of 0 or 2: Pollaczek–Khinchine",
        "MADTEAMWAIT(3,4,1,1,1,0,2)",
        3,
    ),
    Known(
        "MADSTAFF",
        "One agent at a load of 10% meets 80%; shrinkage of half",
        "MADSTAFF(1,10,1,0.8,0,0.5)",
        2,
    ),
    Known(
        "MADROSTER",
        "One agent who never closes, at a load of 2/10",
        'MADROSTER(2,10,1,1,0,0,1,1,0,0,0,"running")',
        4 / 5,
        1e-4,
    ),
    Known(
        "MADROSTER",
        "A grid of long days: one agent, busy 1/4 and 3/4 of each",
        "MADROSTER({week},4000000,1,1,0,0,1,1)",
        1 - (1 * 1 / 4 + 3 * 3 / 4) / 4,
        1e-4,
    ),
    Known(
        "MADPLAN",
        "A load of 3 on the second day, and a cap of 10%",
        "INDEX(MADPLAN({week},1000000,1,0.8,0,0,0.1),1,2)",
        30,
    ),
    Known(
        "MADSHIFTS",
        "One shift for both periods: a load of 3, and a cap of 10%",
        "INDEX(MADSHIFTS({week},1000000,1,0.8,{shift},1,0,0,0.1),2,1)",
        30,
    ),
    Known(
        "MADDAY",
        "One agent, busy for half of a very long day",
        "MADDAY(500000,1000000,1,0,1,1,1)",
        1 / 2,
        1e-4,
    ),
    Known(
        "MADDAYSTAFF",
        "A load of 2 in the second period, and a cap of 10%",
        "INDEX(MADDAYSTAFF({customers},1,1,0,1,1,0.8,0,0.1),2,1)",
        20,
    ),
    Known(
        "MADERLANG",
        "Erlang C: two agents at a load of 1 queue a third",
        'MADERLANG(1,1,1,2,"queued")',
        1 / 3,
    ),
    Known(
        "MADERLANG",
        "Erlang A, patience equal to service: 1 − P(N = 0)",
        'MADERLANG(1,1,1,1,"queued",0,1)',
        1 - 1 / math.e,
    ),
    Known(
        "MADERLANGSTAFF",
        "At a load of 1, two agents queue 1/3 and three 1/11",
        "MADERLANGSTAFF(1,1,1,0.8)",
        3,
    ),
    Known(
        "MADERLANGSTAFF",
        "Erlang B at a load of 1: two lines lose 1/5, three 1/16",
        'MADERLANGSTAFF(1,1,1,0.1,0,0,1,1,"blocked")',
        3,
    ),
    Known(
        "MADCALLS",
        "One agent answers 1 − load at once: 20 calls load 20%",
        "MADCALLS(1,100,1,0.795)",
        20,
    ),
    Known(
        "MADERLANGCALLS",
        "Two agents queue a third at a load of 1, or 100 calls",
        "MADERLANGCALLS(2,100,1,0.666)",
        100,
    ),
    Known(
        "MADWHY",
        "It names the load of 120% (1 for yes)",
        f'SIGN(FIND("120%",MADWHY("MADGG1",{_OVERLOADED})))',
        1,
    ),
)

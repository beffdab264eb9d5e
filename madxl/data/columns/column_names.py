"""What the name of a column, or of an event, says about it."""

import re
from functools import lru_cache

from madxl.data.files.header import words

# How a word in the name begins, in English and some other languages.
_STEMS = {
    "gap": "gap|inter(?!n|val)|iat$|between|headway|zwischen|tussen",
    "end": "end|finish|depart|done|complet|exit|leave|left|stop|clos|out$|checkout|eind|fin$|"
    "selesai",
    "start": "start|begin|answer|called|served|connect|debut|début|inicio|mulai|dilayani",
    "arrival": "arriv|arr$|join|enter|enqueue|issued|creat|in$|checkin|ankunft|aankomst|llegada|"
    "masuk|antr|datang",
    "service": "serv|durat|dauer|duur|durée|handl|talk|length|process|pelayanan|minutes$|seconds$|"
    "billsec|aht$|gesprächs",
    "serving": "ser$|serv|talk|handl|treat|consult|billsec|aht$|gesprächs",
    "wait": "wait|warte|wacht|tunggu|espera|attente|queue$|queuetime|delay|speed$|asa$",
    "waiting": "wait|warte|wacht|tunggu|espera|attente|speed$",
    "queueing": "q$|queue",
    "moment": "time|stamp|t$",
    "birth": "birth|dob$|born|geb|lahir",
    "id": r"\w*id$|case|ticket|token$|call$|channel$|visit|no$|nr$|number$|ref|customer$|patient$",
    "key": r"\w*id$|no$|nr$|number$|ref",
    "number": "no$|nr$|number$",
    "call": "call$|case|ticket|token$|visit|ref|session|interaction|conversation|channel$",
    "caller": "caller|clid$|cli$|ani$|phone|tel|mobile|msisdn|src$|dst$|dnis$|from$|calling|"
    "customer$|client$|account|rufnummer|user|patient|member|subscriber|kunde",
    "agent": "agent|server$|teller|cashier|operator|clerk|resource|counter$|desk$",
    "not a time": "servers?$|id$",
    "event": "event|activit|lifecycle|transition|action|concept|verb$|state$|status|step",
    "case": "case",
    "activity": "activit|concept|task",
    "outcome": "outcome|disposition|status|result",
    # The rest are for interval reports.
    "count": "calls$|offered|count$|volume|contacts$|arrivals$|customers$|visitors$|patients$|"
    "attendance|chats$|tickets$|requests$|forecast|incoming|received|nco$|aantal|anzahl|anrufe|"
    "llamadas|appels|jumlah|chiamate|chamadas|oproepen",
    "offered": "offered|incoming|inbound|received|nco$|presented|arrivals$|entered|queued|actual|"
    "angeboten|eingehend|aangeboden|recibid|entrant|reçus",
    "answered": "answered|handled|acd$|nch$|accepted|taken|connected|completed|seen$|angenommen|"
    "beantwo|atendid|contestad|traités|répondu|rispost",
    "abandoned": "abb?an|abn|lost$|missed|unanswered|dropped|hang|aufgelegt|verloren|abgebrochen|"
    "verpasst|gemist|opgehangen|perd[iu]",
    "some calls": "outbound|outgoing|out$|extn|transfer|max|minimum|longest|short|waiting|callback|"
    "voicemail|overflow|repeat|forecast|planned",
    "planned": "forecast|planned",
    "before service": "queue|ring|ivr|vru|menu|delay|answer$",
    "handling": "aht$|handle$|handling|tm[oa]$|dmt$|bearbeitung|afhandel",
    "talk": "talk|acd$|att$|conversation|gesprächs|gespreks",
    "wrap-up": "acw$|wrap|after$|post$|work$|clerical|nachbearb|nacharbeit|nawerk",
    "hold": "hold$",
    "call time": "aht$|handle$|handling|talk|acd$|att$|tmo$|dmt$",
    "length": "time$|durat|dauer|duur|sec|s$|minutes$|aht$|speed$|asa$|delay",
    "staffed": "agents?$|staff|fte$|positions|servers$|operators$|advis[eo]rs$|headcount",
    "share": r"\w*level$|servicegrad|niveau|nivel|sla?$|gos$|tsf$|rate$|pct$|percent|occupancy",
    "line": "queue(name|id)?$|skill|split|team$|site$|department|campaign|channel$|branch|line$",
    "calendar": "day|weekday|dow$|week|month|year|minute$|date$|tag$|wochentag|dag$|jour$|d[ií]a$",
    "date": "date$|datum$|fecha$|data$|tanggal$|dato$",
    "hour": "hour$|hr$|stunde$|uur$|heure$|hora$|ora$",
    "utc": "utc$|gmt$",
    "interval": "interval|period|slot|half$|bucket",
    "average": "aht$|avg|average|mean$|asa$|att$|tmo$|dmt$|durchschn|gemiddeld|moyen|promedio",
    "total": "total|totaal|sum$|summe$|gesamt",
}


@lru_cache(maxsize=4096)
def called(kind: str, name: str) -> bool:
    return any(re.match(_STEMS[kind], word) for word in words(name))

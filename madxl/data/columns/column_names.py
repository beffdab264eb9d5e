"""What the name of a column, or of an event, says about it."""

import re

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
    "billsec|aht$",
    "serving": "ser$|serv|talk|handl|treat|consult|billsec|aht$",
    "wait": "wait|warte|wacht|tunggu|espera|attente|queue$|queuetime|delay|speed$|asa$",
    "waiting": "wait|warte|wacht|tunggu|espera|attente|speed$",
    "queueing": "q$|queue",
    "moment": "time|stamp|t$",
    "birth": "birth|dob$|born|geb|lahir",
    "id": r"\w*id$|case|ticket|token$|call$|channel$|visit|no$|nr$|number$|ref|customer$|patient$",
    "agent": "agent|server$|teller|cashier|operator|clerk|resource|counter$|desk$",
    "not a time": "servers?$|id$",
    "event": "event|activit|lifecycle|transition|action|concept|verb$|state$|status|step",
    "case": "case",
    "activity": "activit|concept|task",
    "outcome": "outcome|disposition|status|result",
    "count": "calls$|offered|count$|volume|contacts$|arrivals$|customers$|visitors$|patients$|"
    "incoming|received|nco$|aantal|anzahl|anrufe|llamadas|appels|jumlah",
    "interval": "interval|period|slot|half$|bucket",
    "average": "aht$|avg|average|mean$|asa$",
}


def called(kind: str, name: str) -> bool:
    return any(re.match(_STEMS[kind], word) for word in words(name))

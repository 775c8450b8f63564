# ruff: noqa: SIM905
"""The words that name columns, in the main European languages: lower case, with no accents."""

LONGITUDE = (
    "longitud longitudine langengrad laengengrad lengtegraad lengdegrad laengdegrad pituusaste "
    "долгота довгота"
).split()
LATITUDE = ("latitud latitudine breitengrad breedtegraad breddegrad leveysaste широта").split()

LENGTH = "lange laenge lengte lengde laengde dlugosc delka dlzka hosszusag pituus".split()
"""These also mean longitude, and those of `BREADTH` latitude."""
BREADTH = "breite breedte bredde szerokosc sirka szelesseg leveys".split()

EAST = "ost osten ostwert rechtswert est este leste oost abscisse abscisa ascissa".split()
NORTH = "nord norden nordwert hochwert norte noord ordonnee ordenada ordinata".split()

ELEVATION = (
    "elevation ele elev altitude alt altitud altitudine elevacion elevacao elevazione height "
    "altura altezza hauteur hohe hoehe hoogte quota cota wysokosc vyska magassag hojd hojde hoyde "
    "korkeus высота z"
).split()
"""The likeliest first."""

TIME = (
    "time timestamp stamp datetime utc zeit uhrzeit zeitstempel zeitpunkt heure temps horodatage "
    "hora tiempo ora orario tijd tijdstip czas cas tid aika время"
).split()
DATE = "date day datum fecha data dato dia jour tag дата".split()

MONTHS = [
    names.split()
    for names in (
        "january januar januari janvier enero gennaio janeiro",
        "february februar februari fevrier febrero febbraio fevereiro",
        "march marz mrz maart mrt mars marzo marco",
        "april avril abril aprile",
        "may mai mei maj mayo maggio maio",
        "june juni juin junio giugno junho",
        "july juli juillet julio luglio julho",
        "august augustus augusti aout agosto",
        "september septembre septiembre settembre setembro",
        "october oktober octobre octubre ottobre outubro",
        "november novembre noviembre novembro",
        "december dezember decembre diciembre dicembre dezembro",
    )
]
WEEKDAYS = frozenset(
    name[:length]
    for name in "monday tuesday wednesday thursday friday saturday sunday".split()
    for length in (3, None)
)

# ruff: noqa: SIM905
"""The words that name columns, in the main European languages: lower case, with no accents."""

LONGITUDE = (
    "longitud longitudine longtitude langengrad laengengrad lengtegraad lengdegrad laengdegrad "
    "langdgrad pituusaste pikkuskraad ilguma boylam долгота довгота 经度 経度"
).split()
LATITUDE = (
    "latitud latitudine lattitude breitengrad breedtegraad breddegrad breddgrad leveysaste "
    "laiuskraad platuma enlem широта 纬度 緯度"
).split()

LENGTH = (
    "lange laenge lengte lengde laengde dlugosc delka dlzka duzina dolzina hosszusag pituus "
    "дължина μηκος"
).split()
"""These also mean longitude, and those of `BREADTH` latitude."""
BREADTH = "breite breedte bredde szerokosc sirka sirina szelesseg leveys ширина πλατος".split()

EAST = "ost osten ostwert rechtswert est este leste oost abscisse abscisa ascissa".split()
NORTH = "nord norden nordwert hochwert norte noord ordonnee ordenada ordinata".split()

PLACE = (
    "pos loc location point place xy xyz ort standort lage lieu emplacement localisation ubicacion "
    "localizacao locatie plaats lokalizacja poloha sijainti"
).split()
"""The name of a column with a whole position in each cell."""

ELEVATION = (
    "elevation ele elev altitude alt altitud altitudine elevacion elevacao elevazione height "
    "altura altezza hauteur hohe hoehe hoogte quota cota wysokosc vyska magassag hojd hojde hoyde "
    "korkeus visina aukstis высота υψομετρο 海拔 標高 z"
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
        "january januar januari janvier enero gennaio janeiro janner",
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
    for name in (
        "monday tuesday wednesday thursday friday saturday sunday "
        "montag dienstag mittwoch donnerstag freitag samstag sonntag "
        "lundi mardi mercredi jeudi vendredi samedi dimanche "
        "lunes martes miercoles jueves viernes sabado domingo "
        "lunedi martedi mercoledi giovedi venerdi sabato domenica "
        "maandag dinsdag woensdag donderdag vrijdag zaterdag zondag"
    ).split()
    for length in (2, 3, None)
)

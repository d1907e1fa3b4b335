"""The columns of a fleet file, in the order in which pages list them.

The coordinates have no headers of their own: theirs are a site's, with a word of BASE or END. The range of a
measure is wide enough for a cargo bike and a road train, and narrow enough to catch the wrong unit.
"""

from carpool.sites.cells.truck_values import TRUCK
from carpool.sites.schema import cell_types
from carpool.sites.schema.column import Column, Schema
from carpool.sites.schema.header_words import (
    CLOSES,
    COST,
    EARLIEST,
    ID,
    LATEST,
    MAXIMUM,
    NAME,
    NUMBER,
    OPENS,
    SKILLS,
    TRUCKS,
    VEHICLE,
    WINDOW,
)
from carpool.sites.schema.site_schema import SITE_COLUMNS
from carpool.sites.schema.status_words import STATE, STATUS
from carpool.sites.vocabulary import compounds, keys

_CLASS = keys(
    "type,class,category,kind",
    "tipo,clase,categoría",
    "classe",
    "typ,art,klasse,kategorie",
    "catégorie",
    "soort",
)
_COUNT = keys(
    "count,quantity,qty", "cantidad", "quantidade,qtd,qtde", "anzahl,stückzahl", "quantité,qté", "aantal"
)
_WEIGHT = keys(
    "weight,gross weight,gross vehicle weight,total weight,gvw,gvwr,mam",
    "peso,peso bruto,peso total,mma",
    "peso bruto total,pbt",
    "gewicht,gesamtgewicht,zulässiges gesamtgewicht,zul gesamtgewicht,zgg",
    "poids,poids total,ptac",
    "totaalgewicht,totaal gewicht",
)
_SHIFT = keys(
    "shift,work,work time,working time,available",
    "turno,jornada,horario",
    "schicht,dienst,arbeit,arbeitszeit",
    "service,poste,horaire,horaires",
    "ploeg,werktijd,werktijden",
)
_TIME = keys("time", "hora", "zeit", "heure", "tijd")
_OUT = (*OPENS, *keys("departure,earliest start", "salida,inicial", "saída", "abfahrt", "départ", "vertrek"))
_IN = (
    *CLOSES,
    *keys(
        "finish,return,latest end,latest finish,latest return", "regreso,retorno,final", "rückkehr", "retour"
    ),
)
_HOURS = keys(
    "hours,working hours",
    "horas,horas de trabajo",
    "horas de trabalho",
    "stunden,arbeitsstunden,arbeitszeit",
    "heures,heures de travail",
    "uren,werkuren,werktijd",
)
_BREAK = keys("break,lunch,lunch break", "descanso,pausa", "intervalo,almoço", "pause,mittagspause", "pauze")
_DURATION = keys("duration,length", "duración", "duração", "dauer", "durée", "duur")
# The first four need no "max".
_DAY_LENGTH = keys(
    "hours day,horas día,shift length,shift duration",
    "shift,shift time,time,total time,work,work time,working time,work duration,duty,duty time,daily hours",
    "route time,route duration,tour duration,trip duration,jornada,schicht,schichtdauer,tourdauer",
)
_EARLY = (*OPENS, *EARLIEST, *keys("ab", "früheste", "à partir de"))
_LATE = (*CLOSES, *LATEST, *keys("a", "späteste", "jusqu'à"))


def _of_the_shift(ends: tuple[str, ...]) -> tuple[str, ...]:
    """The headers for one end of a shift that say "time" too, such as "shift start time"."""
    return compounds(compounds(ends, _TIME[:1]), keys("shift,work,working,route,earliest,latest"))


def _size_headers(nouns: tuple[str, ...]) -> tuple[str, ...]:
    """The headers for a truck's weight or size, such as "height" and "vehicle height"."""
    return (*nouns, *compounds(nouns, VEHICLE + TRUCK))


FLEET_COLUMNS = Schema(
    Column(
        "truck",
        "Truck",
        "A name, different on each row.",
        cell_types.TEXT,
        headers=(
            *TRUCK,
            *compounds(NAME + ID + NUMBER, TRUCK + VEHICLE),
            *NAME,
            *ID,
        ),
        # The number plate.
        doubtful_headers=keys(
            "plate,license plate,licence plate,number plate,registration,reg,reg no,unit number",
            "matrícula,patente,placa,placas",
            "kennzeichen,kfz kennzeichen",
            "immatriculation",
            "kenteken",
        ),
        group="identity",
    ),
    Column(
        "count",
        "Count",
        "How many there are, up to 10,000; 0 leaves the row out.",
        cell_types.COUNT,
        fills="count",
        headers=(*_COUNT, *compounds((*_COUNT, *keys("number,no", "número,n", "nombre,nb")), TRUCKS)),
        presumed_headers=(*TRUCKS, *keys("units", "unidades")),
        distinctive=True,
    ),
    Column(
        "company",
        "Company",
        "The owner, as the site lists name it.",
        cell_types.OWNER,
        fills="company",
        headers=SITE_COLUMNS["company"].headers
        + keys(
            "owner,owned by,carrier,haulier",
            "propietario,dueño,transportista",
            "proprietário,dono,transportadora",
            "eigentümer,eigentuemer,besitzer,halter,spedition",
            "propriétaire,transporteur",
            "eigenaar,vervoerder",
        ),
        group="identity",
    ),
    Column(
        "vehicle",
        "Vehicle",
        "The class: van, truck or semi, or a word for one.",
        cell_types.VEHICLE_CLASS,
        headers=(*compounds(_CLASS, VEHICLE + TRUCK), *VEHICLE),
        presumed_headers=_CLASS,
    ),
    Column(
        "lat",
        "Base latitude",
        "The latitude of its base.",
        cell_types.RAW,
        group="coordinates",
    ),
    Column(
        "lon",
        "Base longitude",
        "The longitude of its base.",
        cell_types.RAW,
        group="coordinates",
    ),
    Column(
        "lat_lon",
        "Base, latitude first",
        "The base in one cell, latitude first.",
        cell_types.RAW,
        group="coordinates",
        combines=("lat", "lon"),
    ),
    Column(
        "lon_lat",
        "Base, longitude first",
        "The base in one cell, longitude first.",
        cell_types.RAW,
        group="coordinates",
        combines=("lon", "lat"),
    ),
    Column(
        "base_address",
        "Base address",
        "The address of its base, where it has no coordinates.",
        cell_types.RAW,
        group="address",
        rare=True,
    ),
    Column(
        "capacity",
        "Capacity",
        "The most it carries of the sites' load in the same unit.",
        cell_types.CAPACITY,
        headers=keys(
            "capacity,capacities,cap,payload,load capacity,carrying capacity,load",
            "capacidad,capacidad de carga,carga útil,carga",
            "capacidade,capacidade de carga",
            "kapazität,kapazitaet,ladekapazität,nutzlast,zuladung",
            "capacité,charge utile",
            "capaciteit,laadvermogen,laadcapaciteit",
        ),
        per_unit=True,
        distinctive=True,
    ),
    Column(
        "equipment",
        "Equipment",
        "What it has to meet the sites' needs.",
        cell_types.EQUIPMENT,
        fills="equipment",
        headers=SKILLS
        + keys(
            "equipment,features,capabilities",
            "equipamiento,equipo",
            "equipamento,equipamentos",
            "ausstattung,ausrüstung",
            "équipement,équipements",
            "uitrusting",
        ),
    ),
    Column(
        "earliest",
        "Earliest start",
        "The start of the shift.",
        cell_types.TIME_OF_DAY,
        headers=(*SITE_COLUMNS["earliest"].headers, *compounds(_OUT, _SHIFT + _TIME), *_of_the_shift(_OUT)),
        presumed_headers=(*OPENS, *keys("van,de"), *SITE_COLUMNS["earliest"].presumed_headers),
    ),
    Column(
        "latest",
        "Latest end",
        "The end of the shift.",
        cell_types.TIME_OF_DAY,
        headers=(*SITE_COLUMNS["latest"].headers, *compounds(_IN, _SHIFT + _TIME), *_of_the_shift(_IN)),
        presumed_headers=(*CLOSES, *keys("a"), *SITE_COLUMNS["latest"].presumed_headers),
    ),
    Column(
        "shift",
        "Shift, in one cell",
        "The shift in one cell, as 06:30-17:30.",
        cell_types.TIME_SPANS,
        presumed_headers=(*_SHIFT, *_HOURS, *WINDOW),
        combines=("earliest", "latest"),
    ),
    Column(
        "max_hours",
        "Max hours",
        "The longest working day, as 9 or 8:30.",
        cell_types.measure("h", 0.05, 168, "9 or 8:30"),
        fills="max_hours",
        headers=(*compounds((*MAXIMUM, "limit"), _HOURS + _DURATION + _DAY_LENGTH), *_DAY_LENGTH[:4]),
        presumed_headers=_HOURS,
        distinctive=True,
        rare=True,
    ),
    Column(
        "driver_hours",
        "Drivers' hours",
        "The law on breaks and driving time: eu, us or none.",
        cell_types.LAW,
        fills="driver_hours",
        headers=keys("law,driving law,hours law"),
        presumed_headers=keys("driver hours,drivers hours,hours of service"),
        rare=True,
    ),
    Column(
        "days",
        "Days",
        "When it works: days of the week, or dates.",
        cell_types.DAYS,
        fills="days",
        presumed_headers=keys(
            "days,working days,operating days,available days,weekdays",
            "días,dias,tage,wochentage,arbeitstage,jours,dagen,werkdagen",
        ),
        rare=True,
    ),
    Column(
        "break_min",
        "Break (min)",
        "The length of the driver's break, as 30 or 0:45.",
        cell_types.measure("min", 1, 720, "30 or 0:45", may_be_zero=True),
        headers=(*_BREAK, *compounds(_DURATION, _BREAK)),
        presumed_headers=compounds(_TIME, _BREAK),
        distinctive=True,
    ),
    Column(
        "break_earliest",
        "Break earliest",
        "The earliest start of the break.",
        cell_types.TIME_OF_DAY,
        headers=compounds(_EARLY, _BREAK),
        distinctive=True,
    ),
    Column(
        "break_latest",
        "Break latest",
        "The latest start of the break.",
        cell_types.TIME_OF_DAY,
        headers=compounds(_LATE, _BREAK),
        distinctive=True,
    ),
    Column(
        "break_window",
        "Break window, in one cell",
        "When the break may start, in one cell.",
        cell_types.TIME_SPANS,
        headers=compounds(WINDOW, _BREAK),
        presumed_headers=(*_BREAK, *compounds(_TIME, _BREAK)),
        combines=("break_earliest", "break_latest"),
        distinctive=True,
    ),
    Column(
        "cost_per_day",
        "Cost per day",
        "The fixed price of using one truck.",
        cell_types.price("day"),
        fills="cost_per_day",
        headers=compounds(
            COST,
            keys(
                "day,daily,fixed",
                "día,diario,diaria,fijo",
                "fixo",
                "tag,tages,fix",
                "jour,journalier,fixe",
                "dag,vaste",
            ),
        ),
        distinctive=True,
    ),
    Column(
        "cost_per_km",
        "Cost per km",
        "The price of each kilometre driven.",
        cell_types.price("km"),
        fills="cost_per_km",
        headers=compounds(
            COST, keys("km,kilometre,kilometer,mile,mi", "kilómetro", "quilómetro", "kilométrique")
        ),
        distinctive=True,
    ),
    Column(
        "cost_per_hour",
        "Cost per hour",
        "The price of each hour that it is out.",
        cell_types.price("h"),
        fills="cost_per_hour",
        headers=compounds(COST, keys("hour,hourly,h,hr", "hora", "stunde,std", "heure,horaire", "uur")),
        distinctive=True,
    ),
    Column(
        "cost_per_stop",
        "Cost per stop",
        "The price of each door that it calls at.",
        cell_types.price("stop"),
        fills="cost_per_stop",
        headers=compounds(COST, keys("stop,drop", "parada", "paragem", "stopp,halt", "arrêt")),
        distinctive=True,
        rare=True,
    ),
    Column(
        "min_hours",
        "Hours paid at least",
        "A truck that drives is paid for at least these hours.",
        cell_types.measure("h", 0.05, 168, "4 or 7:30", may_be_zero=True),
        fills="min_hours",
        headers=keys("min hours,minimum hours,guaranteed hours,min paid hours"),
        distinctive=True,
        rare=True,
    ),
    Column(
        "overtime_after_hours",
        "Overtime after (hours)",
        "The hours beyond which overtime is paid.",
        cell_types.measure("h", 0.05, 168, "4 or 7:30", may_be_zero=True),
        fills="overtime_after_hours",
        headers=keys("overtime after hours,overtime after,overtime from"),
        distinctive=True,
        rare=True,
    ),
    Column(
        "cost_per_overtime_hour",
        "Cost per overtime hour",
        "The price of each hour of overtime, in place of the usual one.",
        cell_types.price("h"),
        fills="cost_per_overtime_hour",
        headers=keys("cost overtime hour,overtime rate,overtime cost,overtime price"),
        distinctive=True,
        rare=True,
    ),
    Column(
        "paid_anyway",
        "Paid anyway",
        "With yes, its owner pays the day's price whether it drives or not.",
        cell_types.YES_OR_NO,
        fills="paid_anyway",
        headers=keys("paid anyway,already paid"),
        distinctive=True,
        rare=True,
    ),
    Column(
        "end_lat",
        "End latitude",
        "The latitude of another place to end.",
        cell_types.RAW,
        group="coordinates",
        rare=True,
    ),
    Column(
        "end_lon",
        "End longitude",
        "The longitude of another place to end.",
        cell_types.RAW,
        group="coordinates",
        rare=True,
    ),
    Column(
        "end_lat_lon",
        "End, latitude first",
        "The end in one cell, latitude first.",
        cell_types.RAW,
        group="coordinates",
        combines=("end_lat", "end_lon"),
    ),
    Column(
        "end_lon_lat",
        "End, longitude first",
        "The end in one cell, longitude first.",
        cell_types.RAW,
        group="coordinates",
        combines=("end_lon", "end_lat"),
    ),
    Column(
        "end_address",
        "End address",
        "The address of another place to end.",
        cell_types.RAW,
        group="address",
        rare=True,
    ),
    Column(
        "status",
        "Status",
        "A truck that is out of service, or not available, is left out.",
        cell_types.RAW,
        headers=(*STATUS, *compounds((*STATUS, *STATE), (*VEHICLE, *TRUCK, "operational", "current"))),
        presumed_headers=STATE,
        group="status",
        rare=True,
    ),
    Column(
        "returns",
        "Returns",
        "No, to end at the last stop; an end counts over it.",
        cell_types.RETURNS,
        headers=keys(
            "returns,return,returns to base,return to base,return to depot,round trip",
            "regresa,regreso,vuelve,retorno,vuelve a la base",
            "retorna,volta,regressa,regresso",
            "rückkehr,rueckkehr,rückfahrt,kehrt zurück",
            "retour,revient",
            "terug,terugkeer,keert terug",
        ),
        distinctive=True,
        rare=True,
    ),
    Column(
        "weight_t",
        "Weight (t)",
        "Its laden weight.",
        cell_types.measure("t", 0.02, 200, "7.5 or 7500 kg"),
        fills="weight_t",
        headers=_size_headers(_WEIGHT),
        rare=True,
    ),
    Column(
        "height_m",
        "Height (m)",
        "Its height.",
        cell_types.measure("m", 0.5, 6, "3.6 or 360 cm"),
        fills="height_m",
        headers=_size_headers(keys("height", "altura,alto", "höhe,hoehe", "hauteur", "hoogte")),
        rare=True,
    ),
    Column(
        "width_m",
        "Width (m)",
        "Its width.",
        cell_types.measure("m", 0.3, 6, "2.5 or 250 cm"),
        fills="width_m",
        headers=_size_headers(keys("width", "ancho,anchura", "largura", "breite", "largeur", "breedte")),
        rare=True,
    ),
    Column(
        "length_m",
        "Length (m)",
        "Its length.",
        cell_types.measure("m", 0.5, 60, "9 or 900 cm"),
        fills="length_m",
        headers=_size_headers(keys("length", "largo", "comprimento", "länge,laenge", "longueur", "lengte")),
        rare=True,
    ),
)

FLEET_FIELDS = FLEET_COLUMNS.names()

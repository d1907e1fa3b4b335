"""The columns of a site list, which are those of an order list too."""

from carpool.sites.cells.site_values import DEPOT
from carpool.sites.schema import cell_types
from carpool.sites.schema.column import CellType, Column, Schema
from carpool.sites.schema.header_words import (
    ACTIVITY,
    ADDRESS,
    CLOSES,
    DATE,
    DEMAND,
    EARLIEST,
    ID,
    LATEST,
    LOAD,
    MAXIMUM,
    NAME,
    NUMBER,
    OPENS,
    ORDER,
    ORDER_ID,
    ORDER_KIND,
    QUANTITY,
    SHIPMENT,
    SKILLS,
    STREET,
    TIME,
    VEHICLE,
    WINDOW,
)
from carpool.sites.schema.status_words import STATE, STATUS
from carpool.sites.vocabulary import compounds, keys

_PLACE = keys(
    "site,stop,location,place,point,store,shop,branch,outlet,facility,business,customer,client",
    "sitio,parada,lugar,punto,local,tienda,sucursal,establecimiento,negocio,cliente",
    "ponto,loja,estabelecimento",
    "standort,filiale,filial,kunde,haltestelle",
    "lieu,arrêt,magasin,établissement",
    "locatie,vestiging,winkel,filiaal,klant",
)
_COMPANY = keys(
    "company,firm,organisation,organization,shipper",
    "empresa,compañía,organización",
    "companhia,organização",
    "firma,unternehmen",
    "entreprise,société,compagnie",
    "bedrijf,onderneming,organisatie",
)
_GRID = keys("coord,coordinate,coordenada,koordinate,coordonnée,coördinaat,point,pos,utm,gps,rd")
_LOAD_UNITS = keys("kg,t,tonnes,l,m3,units,pallets,size,quantity,qty")
_SERVICE = keys(
    "service time,service duration,dwell time",
    "tiempo de servicio,duración del servicio",
    "tempo de serviço,duração do serviço",
    "servicezeit,servicedauer,standzeit",
    "temps de service,durée de service",
    "servicetijd,serviceduur",
)
_SETUP = keys(
    "setup,setup time,parking time",
    "tiempo de preparación,tiempo de estacionamiento",
    "tempo de preparação,tempo de estacionamento",
    "rüstzeit,ruestzeit,parkzeit",
    "temps de préparation,temps de stationnement",
    "insteltijd,parkeertijd",
)
_MINUTES = keys("min,mins,minutes", "minutos", "minuten")
_WINDOWS = keys(
    "windows,time windows,delivery windows,time slot,delivery slot",
    "ventanas,ventanas horarias,franja horaria,ventana de entrega",
    "janelas,janelas horárias,janela de entrega",
    "lieferzeitfenster,lieferfenster",
    "créneaux,créneaux horaires,plage horaire,créneau de livraison",
    "tijdvensters,venstertijden",
)
_SPANS = (*WINDOW, *_WINDOWS, *keys("slot,twindow,appointment,appt"))
_OPENS = (*OPENS, *keys("open,opens,begin,early,earliest,after,min", "inicial", "ab"))
_CLOSES = (*CLOSES, *keys("close,closes,late,latest,before,till,max,finish", "final", "à"))
_DURATION = keys("duration,service", "duración,servicio", "duração,serviço", "dauer", "durée", "duur")
_PRIORITY = keys("priority,prio", "prioridad", "prioridade", "priorität,prioritaet", "priorité", "prioriteit")
_HOUSE_NUMBER = keys(
    "house number,house no,house nr,house,building number,street number,street no,address number",
    "número de casa,número de calle,número exterior,no ext,num ext,numeración",
    "número de porta,n de porta,número da casa",
    "hausnummer,hausnr,hnr",
    "numéro de rue,numéro de voie,n de rue",
    "huisnummer,huisnr",
    "civico,numero civico,n civico",
)
_LINE = (*ADDRESS, *compounds(keys("line,línea,zeile,ligne,regel"), ADDRESS))
_AND = keys("and", "y", "e", "und,u", "et", "en")
_VEHICLE = (*VEHICLE, *keys("truck,lorry", "camión", "lkw", "camion"))
_OF_THE_STATUS = (*ORDER, *SHIPMENT, *_PLACE, *keys("delivery,fulfillment,fulfilment", "entrega", "liefer"))


def _vehicle_limit(size: str, label: str, cell: CellType, nouns: str, *others: str) -> Column:
    """The column for one size of the largest vehicle that a site admits. `others` are further headers."""
    return Column(
        f"max_vehicle_{size}",
        f"Max vehicle {label} ({cell.unit})",
        f"The {label} of the largest vehicle that may stop there.",
        cell,
        fills=f"max_vehicle_{size}",
        headers=(
            *compounds((*MAXIMUM, "limit"), compounds(keys(nouns), _VEHICLE)),
            *compounds(keys("limit,restriction", "límite", "beschränkung"), keys(nouns)),
            *keys(*others, f"max vehicle {nouns.partition(',')[0]} {cell.unit}"),
        ),
        lenient=True,
        rare=True,
    )


SITE_COLUMNS = Schema(
    Column(
        "lat",
        "Latitude",
        "The latitude, or the northing in a projected system.",
        cell_types.RAW,
        headers=keys(
            "lat,latitude", "latitud", "breitengrad,geographische breite,geografische breite", "breedtegraad"
        ),
        presumed_headers=(
            *keys("y,northing,north", "norte", "hochwert,nordwert"),
            *compounds(("y", "norte"), _GRID),
        ),
        # As often a parcel's width.
        doubtful_headers=keys("breite", "breedte"),
        group="coordinates",
    ),
    Column(
        "lon",
        "Longitude",
        "The longitude, or the easting in a projected system.",
        cell_types.RAW,
        headers=keys(
            "lon,longitude,lng,long",
            "longitud",
            "längengrad,laengengrad",
            "lengtegraad",
            "geographische länge,geografische länge",
        ),
        presumed_headers=(
            *keys("x,easting,east", "este,leste", "rechtswert,ostwert"),
            *compounds(("x", "este"), _GRID),
        ),
        # As often a parcel's length.
        doubtful_headers=keys("länge,laenge", "lengte"),
        group="coordinates",
    ),
    Column(
        "lat_lon",
        "Both, latitude first",
        "Both coordinates in one cell, latitude first.",
        cell_types.RAW,
        headers=keys(
            "coordinates,coordinate,coords,gps,gps coordinates,position,geolocation",
            "wkt,geometry,geom,the geom",
            "coordenadas,coordenadas gps,posición,geometría",
            "posição",
            "koordinaten,gps koordinaten,geometrie",
            "coordonnées,coordonnées gps",
            "coördinaten,positie",
        ),
        group="coordinates",
        combines=("lat", "lon"),
    ),
    Column(
        "lon_lat",
        "Both, longitude first",
        "Both coordinates in one cell, longitude first.",
        cell_types.RAW,
        group="coordinates",
        combines=("lon", "lat"),
    ),
    Column(
        "company",
        "Company",
        "The company that the site is served for.",
        cell_types.TEXT,
        headers=(*_COMPANY, *compounds(NAME, (*_COMPANY, "firme", "bedrijf"))),
        group="identity",
        of_order=True,
    ),
    Column(
        "site_id",
        "Site id",
        "An id that is unique within the company.",
        cell_types.TEXT,
        headers=(*compounds(ID, ("site",)), *ID),
        presumed_headers=(*compounds(ID + NUMBER, _PLACE), *NUMBER),
        doubtful_headers=ORDER_ID
        + compounds(ID + NUMBER, keys("node,cust", "nodo", "nó", "knoten", "nœud", "knooppunt")),
        group="identity",
    ),
    Column(
        "name",
        "Site name",
        "What drivers and messages call the site.",
        cell_types.TEXT,
        headers=(*NAME, *compounds(NAME, _PLACE)),
        presumed_headers=_PLACE
        + keys(
            "title,label,alias,visit name,name 1", "título,razón social", "razão social", "raison sociale"
        ),
        group="identity",
    ),
    Column(
        "role",
        "Pickup or delivery",
        "Pickup or delivery; blank for a plain visit.",
        cell_types.ROLE,
        fills="role",
        headers=keys("role,pickup delivery", "rol", "papel", "rolle"),
        presumed_headers=(
            *ACTIVITY,
            *compounds((*ACTIVITY, "role"), _PLACE),
            *keys("función,função,funktion,fonction"),
        ),
        doubtful_headers=ORDER_KIND,
        group="identity",
        distinctive=True,
    ),
    Column(
        "depot",
        "Marks the depot",
        "A yes, or a word for a depot, on the row that is the depot.",
        cell_types.RAW,
        presumed_headers=(*DEPOT, *compounds(keys("is,flag", "es", "é", "ist", "est"), DEPOT)),
        group="identity",
    ),
    Column(
        "shipment",
        "Shipment",
        "An id shared by pickups and the deliveries that they feed.",
        cell_types.TEXT,
        headers=(*SHIPMENT, *compounds(ID + NUMBER, SHIPMENT)),
        doubtful_headers=ORDER_ID,
        group="identity",
        of_order=True,
        distinctive=True,
    ),
    Column(
        "load",
        "Load",
        "How much is put on or taken off.",
        cell_types.LOAD_AMOUNT,
        headers=(*LOAD, *(noun + unit for noun in LOAD for unit in _LOAD_UNITS)),
        # A fee in English, so it counts only among French headers.
        doubtful_headers=keys("charge,charge kg"),
        hints=(
            *DEMAND,
            *QUANTITY,
            *LOAD,
            *keys("ldm,lademeter,laadmeters,roll cages,rollcontainer,rolcontainers"),
        ),
        per_unit=True,
        of_order=True,
    ),
    Column(
        "collect",
        "Load collected",
        "How much is collected, in a row whose load is delivered.",
        cell_types.LOAD_AMOUNT,
        per_unit=True,
        rare=True,
    ),
    Column(
        "service_min",
        "Minutes at the stop",
        "The time to load or unload.",
        cell_types.STOP_TIME,
        fills="service_s",
        headers=(*_SERVICE, *compounds(_MINUTES, (*_SERVICE, *keys("service", "servicio", "serviço")))),
        presumed_headers=keys(
            "stop time,stop duration,time at stop,time on site,visit duration,handling time",
            "loading time,unloading time,tiempo de carga,tempo de carga",
            "ladezeit,temps de chargement,laadtijd",
            "tiempo de descarga,tiempo de parada,tiempo de atención,duración de la visita",
            "tempo de descarga,tempo de paragem,tempo de parada,tempo de atendimento",
            "entladezeit,abladezeit,entladedauer,aufenthaltsdauer,stoppdauer,verweildauer",
            "temps de déchargement,temps d'arrêt,durée d'arrêt,temps sur place,durée de visite",
            "lostijd,stoptijd,stopduur",
        ),
        doubtful_headers=_DURATION,
        hints=(*_DURATION, *keys("dwell,minutes,minutos,minuten")),
        distinctive=True,
    ),
    Column(
        "earliest",
        "Earliest time",
        "The earliest start of service.",
        cell_types.TIME_OF_DAY,
        headers=(*EARLIEST, *compounds(OPENS, WINDOW)),
        presumed_headers=compounds(_OPENS, _SPANS)
        + tuple(noun + key for noun in ORDER for key in compounds(_OPENS, TIME))
        + keys("time from,earliest eta,complete after", "hora desde", "zeit von", "tijd vanaf"),
        doubtful_headers=(*_OPENS, "van", "ready", *compounds(_OPENS, TIME)),
        hints=keys("earliest,opening,opens,open,ready,apertura,abertura,öffnung,ouverture"),
    ),
    Column(
        "latest",
        "Latest time",
        "The latest start of service.",
        cell_types.TIME_OF_DAY,
        headers=(*LATEST, *compounds(CLOSES, WINDOW)),
        presumed_headers=compounds(_CLOSES, _SPANS)
        + tuple(noun + key for noun in ORDER for key in compounds(_CLOSES, TIME))
        + keys("time to,latest eta,complete before", "hora hasta", "zeit bis", "tijd tot"),
        doubtful_headers=(*_CLOSES, *keys("due,due date,deadline,by"), *compounds(_CLOSES, TIME)),
        hints=keys("latest,closing,closes,close,due,deadline,cierre,fecho,frist,fermeture,sluiting"),
    ),
    Column(
        "earliest_2",
        "Second window, from",
        "The opening of a second window.",
        cell_types.TIME_OF_DAY,
        rare=True,
    ),
    Column(
        "latest_2",
        "Second window, until",
        "The close of a second window.",
        cell_types.TIME_OF_DAY,
        rare=True,
    ),
    Column(
        "window",
        "Time windows",
        "The spans of the day in which service may start.",
        cell_types.TIME_SPANS,
        headers=(*WINDOW, *_WINDOWS),
        doubtful_headers=(*TIME, *keys("slot,opening hours", "öffnungszeiten", "horaires", "openingstijden")),
        hints=(*_SPANS, *TIME, *keys("cita,termin")),
        lenient=True,
    ),
    Column(
        "needs",
        "Equipment needed",
        "The equipment that the truck must have.",
        cell_types.EQUIPMENT,
        fills="needs",
        headers=keys(
            "needs,requires,requirements,equipment,equipment needed,required equipment",
            "necesita,necesidades,requiere,requisitos,equipamiento",
            "necessita,necessidades,requer,equipamento",
            "benötigt,anforderungen,ausstattung",
            "besoins,nécessite,exigences,équipement,équipement requis",
            "benodigd,vereist,vereisten,uitrusting",
        ),
        presumed_headers=(
            *SKILLS,
            *compounds(keys("required,needed,order,job,vehicle,driver", "requeridas"), SKILLS),
            *keys("vehicle features,required features,required capabilities,vehicle requirements"),
        ),
        hints=(*SKILLS, *keys("temperature,refrigerated,chilled,tail lift,liftgate,hazmat")),
        lenient=True,
        of_order=True,
    ),
    Column(
        "max_vehicle",
        "Largest vehicle",
        "The largest vehicle that may stop there: van, truck, semi, or a weight.",
        cell_types.LARGEST_VEHICLE,
        headers=compounds(
            (*MAXIMUM, "largest"), (*_VEHICLE, *compounds(keys("size,type,class", "tamaño,größe"), _VEHICLE))
        )
        + compounds(keys("limit,restriction,restrictions"), (*_VEHICLE, "vehiclesize", "access")),
        lenient=True,
        rare=True,
    ),
    _vehicle_limit(
        "weight_t",
        "weight",
        cell_types.measure("t", 0.02, 200, "7.5 or 7500 kg", may_be_zero=True),
        "weight,gross weight,tonnage,peso,gewicht,poids",
        "max gvw,max gross weight,max tonnage",
    ),
    _vehicle_limit(
        "height_m",
        "height",
        cell_types.measure("m", 0.5, 10, "3.6 or 360 cm", may_be_zero=True),
        "height,altura,höhe,hauteur,hoogte",
        "max height,clearance,headroom,height clearance,durchfahrtshöhe",
    ),
    _vehicle_limit(
        "width_m",
        "width",
        cell_types.measure("m", 0.3, 10, "2.5 or 250 cm", may_be_zero=True),
        "width,ancho,largura,breite,largeur,breedte",
    ),
    _vehicle_limit(
        "length_m",
        "length",
        cell_types.measure("m", 0.5, 60, "9 or 900 cm", may_be_zero=True),
        "length,largo,comprimento,länge,longueur,lengte",
    ),
    Column(
        "setup_min",
        "Minutes to park",
        "The time to park and sign, which stops at one door share.",
        cell_types.STOP_TIME,
        fills="setup_s",
        headers=(*_SETUP, *compounds(_MINUTES, _SETUP)),
        hints=keys("setup"),
        lenient=True,
        distinctive=True,
    ),
    Column(
        "priority",
        "Priority",
        "Where not all can be served, a higher number is served first.",
        cell_types.PRIORITY,
        fills="priority",
        headers=_PRIORITY,
        presumed_headers=compounds(_PRIORITY, (*ORDER, *SHIPMENT, "level", "customer"))
        + keys("urgency,urgent,is urgent,service level", "urgencia", "dringlichkeit", "urgence"),
        hints=_PRIORITY,
        lenient=True,
        of_order=True,
        distinctive=True,
    ),
    Column(
        "own_truck",
        "Own truck only",
        "With yes, only a truck of its own company may serve it.",
        cell_types.YES_OR_NO,
        fills="own_truck",
        headers=keys("own truck,own truck only,own vehicle only"),
        of_order=True,
        rare=True,
    ),
    Column(
        "never_with",
        "Never with",
        "Companies, parted by semicolons, whose goods may not be on its route.",
        cell_types.COMPANIES,
        fills="never_with",
        headers=keys("never with,not with"),
        of_order=True,
        rare=True,
    ),
    Column(
        "late_cost_per_hour",
        "Cost per hour late",
        "Its window may be missed, at this price.",
        cell_types.price("h"),
        fills="late_cost_per_hour",
        headers=keys("late cost per hour,lateness cost,late cost,cost per hour late"),
        of_order=True,
        rare=True,
    ),
    Column(
        "status",
        "Status",
        "A row that is cancelled, delivered or on hold is left out.",
        cell_types.RAW,
        headers=(*STATUS, *compounds((*STATUS, *STATE), _OF_THE_STATUS)),
        presumed_headers=STATE,
        group="status",
        of_order=True,
        rare=True,
    ),
    Column(
        "date",
        "Date",
        "The day on which it is to be served, in a list of several days.",
        cell_types.RAW,
        headers=(
            *compounds(DATE, keys("delivery,ship,shipping,service,planned,route,entrega,livraison")),
            *DATE,
            *keys("lieferdatum,liefertag,leverdatum,bezorgdatum"),
        ),
        group="status",
        of_order=True,
        rare=True,
    ),
    Column(
        "address",
        "Address",
        "The whole address, or its first line.",
        cell_types.RAW,
        headers=(
            *_LINE,
            *compounds(ADDRESS, STREET),
            *(line + number for number in ("1", "12") for line in (*_LINE, *STREET)),
        ),
        group="address",
    ),
    Column(
        "address_2",
        "Address, second line",
        "The second line of the address.",
        cell_types.RAW,
        headers=(*(line + "2" for line in (*_LINE, *STREET)), *keys("adresszusatz,complément d'adresse")),
        group="address",
        rare=True,
    ),
    Column(
        "address_3",
        "Address, third line",
        "The third line of the address.",
        cell_types.RAW,
        headers=tuple(line + "3" for line in (*_LINE, *STREET)),
        group="address",
        rare=True,
    ),
    Column(
        "street_type",
        "Kind of street",
        "Avenue, rue or the like, apart from the name.",
        cell_types.RAW,
        headers=compounds(keys("type,tipo"), STREET),
        group="address",
        rare=True,
    ),
    Column(
        "street",
        "Street",
        "The street, with or without the house number.",
        cell_types.RAW,
        headers=(
            *STREET,
            *compounds(keys("name,nombre,nome,nom,naam"), (*STREET, "strasse")),
            # Both in one cell. The "Straße Nr." of a German list is no "street number".
            *(
                street + joint + number
                for street in STREET
                for joint in _AND
                for number in _HOUSE_NUMBER + NUMBER
            ),
            *(street + number for street in keys("straße,str,straat") for number in _HOUSE_NUMBER + NUMBER),
        ),
        group="address",
        rare=True,
    ),
    Column(
        "house_number",
        "House number",
        "The house number.",
        cell_types.RAW,
        headers=_HOUSE_NUMBER,
        # Only beside a street that lacks one.
        doubtful_headers=keys("number,no,nr,num,n", "número,nro", "nummer"),
        group="address",
        rare=True,
    ),
    Column(
        "number_suffix",
        "House letter",
        "What follows the house number, such as b or bis.",
        cell_types.RAW,
        headers=keys(
            "number suffix,house letter",
            "hausnummernzusatz,hausnummerzusatz,zusatz",
            "rep",
            "huisletter,toevoeging,toev,huisnummertoevoeging",
            "esponente",
        ),
        group="address",
        rare=True,
    ),
    Column(
        "postcode",
        "Postcode",
        "The postcode.",
        cell_types.RAW,
        headers=keys(
            "postcode,post code,postal code,zip,zip code",
            "código postal,cod postal,cp",
            "cep",
            "plz,postleitzahl",
            "code postal",
            "cap",
        ),
        group="address",
        rare=True,
    ),
    Column(
        "city",
        "Town",
        "The town.",
        cell_types.RAW,
        headers=keys(
            "city,town,town city,city town,post town,city name,municipality,locality,suburb",
            "ciudad,localidad,población,municipio,comuna",
            "cidade,localidade,concelho",
            "ort,stadt,wohnort,ortsname,gemeinde,plz ort",
            "ville,commune,nom commune,localité",
            "plaats,plaatsnaam,woonplaats,stad,gemeente",
            "città,comune,località",
        ),
        group="address",
        rare=True,
    ),
)

FIELDS = SITE_COLUMNS.names()
COORDINATE_FIELDS = SITE_COLUMNS.names("coordinates")
RULE_FIELDS = SITE_COLUMNS.names("rule")
ADDRESS_FIELDS = SITE_COLUMNS.names("address")
LENIENT_FIELDS = tuple(column.name for column in SITE_COLUMNS if column.lenient)
SECOND_WINDOW = ("earliest_2", "latest_2")

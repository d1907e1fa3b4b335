"""The words that lists use for fields and roles, by language."""

import re
import unicodedata
from collections.abc import Mapping

_FILLERS = {"of", "the", "de", "del", "da", "do", "du", "des", "la", "l", "van", "der", "or", "ou", "oder"}


def spaced(text: str) -> str:
    """With a space between the words of "siteLat", and "Load #" as "Load number"."""
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", re.sub(r"(?<=\w) ?# ?$", " number", text))


def words_of(text: str) -> list[str]:
    """Lower-case words without accents; "siteLat2" is site, lat and 2."""
    decomposed = unicodedata.normalize("NFKD", spaced(text).replace("º", "").casefold())
    plain = "".join(char for char in decomposed if unicodedata.category(char) not in ("Mn", "Cf"))
    return re.findall(r"[^\W\d_]+|\d+", plain)


def key_of(text: str) -> str:
    """The same for every way of spacing, casing and accenting a phrase."""
    words = words_of(text)
    return "".join([word for word in words if word not in _FILLERS] or words)


def keys(*languages: str) -> tuple[str, ...]:
    return tuple(key_of(phrase) for phrases in languages for phrase in phrases.split(","))


def compounds(heads: tuple[str, ...], nouns: tuple[str, ...]) -> tuple[str, ...]:
    """ "Store name", "nombre de la tienda" and "Kundenname" alike."""
    return tuple(
        key
        for noun in nouns
        for head in heads
        for key in (noun + head, head + noun, f"{noun}s{head}", f"{noun}n{head}")
    )


# In each group below: English, Spanish, Portuguese, German, French, Dutch.
NAME = keys("name", "nombre", "nome", "bezeichnung", "nom", "naam")
ID = keys("id,identifier", "identificador", "identificação", "kennung", "identifiant", "identificatie")
NUMBER = keys("code,number,no,nr,num,n,ref,reference", "código,cod,número", "nummer", "referentie")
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
_SHIPMENT = keys("shipment,consignment", "envío", "remessa", "sendung", "expédition,envoi", "zending")
_KIND = keys("type,kind,action,activity,operation,task", "tipo,acción,ação,operación,operação", "typ,art")
_KIND += keys("aktion,vorgang", "soort,actie")

LATITUDE = keys("lat,latitude", "latitud", "breitengrad,geographische breite,geografische breite")
LATITUDE += keys("breedtegraad")
LONGITUDE = keys("lon,longitude,lng,long", "longitud", "längengrad,laengengrad", "lengtegraad")
LONGITUDE += keys("geographische länge,geografische länge")
# As often a parcel's width and length.
WIDTH, LENGTH = keys("breite", "breedte"), keys("länge,laenge", "lengte")
_GRID = keys("coord,coordinate,coordenada,koordinate,coordonnée,coördinaat,point,pos,utm,gps,rd")
NORTHING = (*keys("y,northing,north", "norte", "hochwert,nordwert"), *compounds(("y", "norte"), _GRID))
EASTING = (*keys("x,easting,east", "este,leste", "rechtswert,ostwert"), *compounds(("x", "este"), _GRID))
POSITION = keys(
    "coordinates,coordinate,coords,gps,gps coordinates,position,geolocation,wkt,geometry,geom,the geom",
    "coordenadas,coordenadas gps,posición,geometría",
    "posição",
    "koordinaten,gps koordinaten,geometrie",
    "coordonnées,coordonnées gps",
    "coördinaten,positie",
)

# "Weight", "duration" and their like, which lists keep for other ends too, are in order_vocabulary.
LOAD = keys("load,payload", "carga", "ladung,lademenge", "chargement", "lading")
_LOAD_UNITS = keys("kg,t,tonnes,l,m3,units,pallets,size,quantity,qty")
# After "load" or "capacity", these say how much, in no unit; and those say something else altogether.
AMOUNT = keys("size,quantity,qty,total,amount")
NOT_UNITS = (*NAME, *ID, *NUMBER, *_KIND, *_SHIPMENT)
NOT_UNITS += keys("date,time,day,order,sequence,status,notes,description,address,dock,bay,zone,factor,used")
NOT_UNITS += keys("fecha,hora,orden,estado,descarga", "data,ordem", "datum,zeit", "heure,ordre", "tijd")
_SERVICE = keys(
    "service time,service duration,dwell time",
    "tiempo de servicio,duración del servicio",
    "tempo de serviço,duração do serviço",
    "servicezeit,servicedauer,standzeit",
    "temps de service,durée de service",
    "servicetijd,serviceduur",
)
_MINUTES = keys("min,mins,minutes", "minutos", "minuten")
WINDOW = keys(
    "window,time window,tw,delivery window",
    "ventana,ventana horaria",
    "janela,janela horária",
    "zeitfenster",
    "créneau,créneau horaire,fenêtre horaire",
    "tijdvenster,venstertijd",
)
OPENS = keys("start,from", "inicio,desde", "beginn,von", "début", "begin,vanaf")
CLOSES = keys("end,to,until", "fin,hasta", "fim,até", "ende,bis", "einde,eind,tot")
EARLIEST = keys(
    "earliest,earliest time,earliest arrival,earliest start,not before,ready time",
    "hora más temprana,más temprano,no antes de",
    "hora mais cedo,mais cedo,não antes de",
    "frühestens,fruehestens,früheste ankunft",
    "au plus tôt,heure au plus tôt",
    "vroegst,vroegste,vroegste tijd,vroegste aankomst",
)
LATEST = keys(
    "latest,latest time,latest arrival,latest start,not after,due time",
    "hora más tardía,más tarde,a más tardar,hora límite,no después de",
    "hora mais tarde,mais tarde,o mais tardar",
    "spätestens,spaetestens,späteste ankunft",
    "au plus tard,heure au plus tard",
    "uiterlijk,laatst,laatste tijd,laatste aankomst",
)
WINDOWS = keys(
    "windows,time windows,delivery windows,time slot,delivery slot",
    "ventanas,ventanas horarias,franja horaria,ventana de entrega",
    "janelas,janelas horárias,janela de entrega",
    "lieferzeitfenster,lieferfenster",
    "créneaux,créneaux horaires,plage horaire,créneau de livraison",
    "tijdvensters,venstertijden",
)
_NEEDS = keys(
    "needs,requires,requirements,equipment,equipment needed,required equipment",
    "necesita,necesidades,requiere,requisitos,equipamiento",
    "necessita,necessidades,requer,equipamento",
    "benötigt,anforderungen,ausstattung",
    "besoins,nécessite,exigences,équipement,équipement requis",
    "benodigd,vereist,vereisten,uitrusting",
)
_SETUP = keys(
    "setup,setup time,parking time",
    "tiempo de preparación,tiempo de estacionamiento",
    "tempo de preparação,tempo de estacionamento",
    "rüstzeit,ruestzeit,parkzeit",
    "temps de préparation,temps de stationnement",
    "insteltijd,parkeertijd",
)
# A fee in English, so it counts only among French headers.
FRENCH_LOAD = keys("charge,charge kg")

# Headers that settle a field, the most telling first.
HEADERS: Mapping[str, tuple[str, ...]] = {
    "company": (*_COMPANY, *compounds(NAME, (*_COMPANY, "firme", "bedrijf"))),
    "site_id": (*compounds(ID, ("site",)), *ID),
    "name": (*NAME, *compounds(NAME, _PLACE)),
    "role": keys("role,pickup delivery", "rol", "papel", "rolle"),
    "shipment": (*_SHIPMENT, *compounds(ID + NUMBER, _SHIPMENT)),
    "load": (*LOAD, *(noun + unit for noun in LOAD for unit in _LOAD_UNITS)),
    "service_min": (*_SERVICE, *compounds(_MINUTES, (*_SERVICE, *keys("service", "servicio", "serviço")))),
    "earliest": (*EARLIEST, *compounds(OPENS, WINDOW)),
    "latest": (*LATEST, *compounds(CLOSES, WINDOW)),
    "window": (*WINDOW, *WINDOWS),
    "needs": _NEEDS,
    "setup_min": (*_SETUP, *compounds(_MINUTES, _SETUP)),
    "priority": keys(
        "priority,prio", "prioridad", "prioridade", "priorität,prioritaet", "priorité", "prioriteit"
    ),
}
# Headers that count only if the cells below them fit.
DOUBTFUL_HEADERS: Mapping[str, tuple[str, ...]] = {
    "site_id": (*compounds(ID + NUMBER, _PLACE), *NUMBER),
    "name": _PLACE
    + keys("title,label,alias,visit name,name 1", "título,razón social", "razão social", "raison sociale"),
    "role": (*_KIND, *compounds((*_KIND, "role"), _PLACE), *keys("función,função,funktion,fonction")),
}

PICKUP = keys(
    "pickup,pickups,pick,p,pu,collection,collections,collect,load,loading,origin",
    "recogida,recogidas,recoger,recolección,recojo,retiro,retirada,carga,origen",
    "coleta,coletas,recolha,recolhas,levantamento,origem",
    "abholung,abholungen,abholen,beladung,beladen,laden",
    "enlèvement,enlèvements,ramassage,collecte,retrait,chargement",
    "ophalen,ophaling,afhalen,afhaling,ophaal",
)
DELIVERY = keys(
    "delivery,deliveries,deliver,d,dropoff,drop,unload,unloading,destination",
    "entrega,entregas,entregar,reparto,descarga,destino",
    "lieferung,lieferungen,liefern,zustellung,anlieferung,auslieferung,entladung,entladen",
    "livraison,livraisons,livrer,déchargement,dépose",
    "levering,leveringen,leveren,aflevering,afleveren,bezorging,bezorgen,lossen",
)
NOTHING = keys("none,no,n/a,na", "ninguno,ninguna,nada", "nenhum,nenhuma,não", "keine,kein,nein,nichts")
NOTHING += keys("aucun,aucune,non,rien", "geen,nee")
ANY_TIME = keys("any,anytime,all day,24h,24/7", "todo el día", "dia todo,todo o dia", "ganztags,ganztägig")
ANY_TIME += keys("jederzeit", "toute la journée", "hele dag")
PRIORITIES = {
    2: keys("urgent,critical", "urgente", "dringend"),
    1: keys("high,h", "alta,alto", "hoch", "haute,élevée", "hoog"),
    0: keys("normal,medium,m,standard", "media,medio", "mittel", "normale,moyenne", "normaal,gemiddeld"),
    -1: keys("low,l", "baja,bajo", "baixa,baixo", "niedrig", "basse,faible", "laag"),
}
VISIT = keys("visit", "visita", "besuch", "visite", "bezoek")

# "O" is oeste or ouest under the first headers, and Ost or oost under the second.
ROMANCE = keys("latitud,longitud,nombre,empresa,dirección,coordenadas,nome,endereço,morada")
ROMANCE += keys("nom,entreprise,société,coordonnées")
GERMANIC = keys("breitengrad,längengrad,laengengrad,breite,länge,koordinaten,unternehmen,standort,straße")
GERMANIC += keys("breedtegraad,lengtegraad,coördinaten,naam,bedrijf")

"""The words that lists use for fields and roles, by language."""

import re
import unicodedata
from collections.abc import Mapping

_FILLERS = {"of", "the", "de", "del", "da", "do", "du", "des", "la", "l", "van", "der", "or", "ou", "oder"}


def words_of(text: str) -> list[str]:
    """Lower-case words without accents; "siteLat2" is site, lat and 2."""
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", text)
    decomposed = unicodedata.normalize("NFKD", spaced.replace("º", "").casefold())
    plain = "".join(char for char in decomposed if unicodedata.category(char) not in ("Mn", "Cf"))
    return re.findall(r"[^\W\d_]+|\d+", plain)


def key_of(text: str) -> str:
    """The same for every way of spacing, casing and accenting a phrase."""
    words = words_of(text)
    return "".join([word for word in words if word not in _FILLERS] or words)


def _keys(*languages: str) -> tuple[str, ...]:
    return tuple(key_of(phrase) for phrases in languages for phrase in phrases.split(","))


def _compounds(heads: tuple[str, ...], nouns: tuple[str, ...]) -> tuple[str, ...]:
    """ "Store name", "nombre de la tienda" and "Kundenname" alike."""
    return tuple(
        key
        for noun in nouns
        for head in heads
        for key in (noun + head, head + noun, f"{noun}s{head}", f"{noun}n{head}")
    )


# In each group below: English, Spanish, Portuguese, German, French, Dutch.
_NAME = _keys("name", "nombre", "nome", "bezeichnung", "nom", "naam")
_ID = _keys("id,identifier", "identificador", "identificação", "kennung", "identifiant", "identificatie")
_NUMBER = _keys("code,number,no,nr,num,n,ref,reference", "código,cod,número", "nummer", "referentie")
_PLACE = _keys(
    "site,stop,location,place,point,store,shop,branch,outlet,facility,business,customer,client",
    "sitio,parada,lugar,punto,local,tienda,sucursal,establecimiento,negocio,cliente",
    "ponto,loja,estabelecimento",
    "standort,filiale,filial,kunde,haltestelle",
    "lieu,arrêt,magasin,établissement",
    "locatie,vestiging,winkel,filiaal,klant",
)
_COMPANY = _keys(
    "company,firm,organisation,organization,shipper",
    "empresa,compañía,organización",
    "companhia,organização",
    "firma,unternehmen",
    "entreprise,société,compagnie",
    "bedrijf,onderneming,organisatie",
)
_SHIPMENT = _keys("shipment,consignment", "envío", "remessa", "sendung", "expédition,envoi", "zending")
_KIND = _keys("type,kind,action,activity,operation,task", "tipo,acción,ação,operación,operação", "typ,art")
_KIND += _keys("aktion,vorgang", "soort,actie")

LATITUDE = _keys("lat,latitude", "latitud", "breitengrad,geographische breite,geografische breite")
LATITUDE += _keys("breedtegraad")
LONGITUDE = _keys("lon,longitude,lng,long", "longitud", "längengrad,laengengrad", "lengtegraad")
LONGITUDE += _keys("geographische länge,geografische länge")
# As often a parcel's width and length.
WIDTH, LENGTH = _keys("breite", "breedte"), _keys("länge,laenge", "lengte")
_GRID = _keys("coord,coordinate,coordenada,koordinate,coordonnée,coördinaat,point,pos,utm,gps,rd")
NORTHING = (*_keys("y,northing,north", "norte", "hochwert,nordwert"), *_compounds(("y", "norte"), _GRID))
EASTING = (*_keys("x,easting,east", "este,leste", "rechtswert,ostwert"), *_compounds(("x", "este"), _GRID))
POSITION = _keys(
    "coordinates,coordinate,coords,gps,gps coordinates,position,geolocation,wkt,geometry,geom,the geom",
    "coordenadas,coordenadas gps,posición,geometría",
    "posição",
    "koordinaten,gps koordinaten,geometrie",
    "coordonnées,coordonnées gps",
    "coördinaten,positie",
)
ADDRESS = _keys("address,street", "dirección,calle", "endereço,morada,rua", "adresse,anschrift,straße")
ADDRESS += _keys("rue", "adres,straat")

# Not "weight", "duration" or "opening time": lists keep those for other ends too.
_LOAD = _keys("load,payload", "carga", "ladung,lademenge", "chargement", "lading")
_LOAD_UNITS = _keys("kg,t,tonnes,l,m3,units,pallets,size,quantity,qty")
_SERVICE = _keys(
    "service time,service duration,dwell time",
    "tiempo de servicio,duración del servicio",
    "tempo de serviço,duração do serviço",
    "servicezeit,servicedauer,standzeit",
    "temps de service,durée de service",
    "servicetijd,serviceduur",
)
_MINUTES = _keys("min,mins,minutes", "minutos", "minuten")
NOT_MINUTES = _keys("s,sec,secs,seconds,h,hr,hrs,hours", "seg,segundos,horas", "sek,sekunden,std,stunden")
NOT_MINUTES += _keys("secondes,heures", "seconden,u,uur,uren")
_WINDOW = _keys(
    "window,time window,tw,delivery window",
    "ventana,ventana horaria",
    "janela,janela horária",
    "zeitfenster",
    "créneau,créneau horaire,fenêtre horaire",
    "tijdvenster,venstertijd",
)
_OPENS = _keys("start,from", "inicio,desde", "beginn,von", "début", "begin,vanaf")
_CLOSES = _keys("end,to,until", "fin,hasta", "fim,até", "ende,bis", "einde,eind,tot")
_EARLIEST = _keys(
    "earliest,earliest time,earliest arrival,earliest start,not before,ready time",
    "hora más temprana,más temprano,no antes de",
    "hora mais cedo,mais cedo,não antes de",
    "frühestens,fruehestens,früheste ankunft",
    "au plus tôt,heure au plus tôt",
    "vroegst,vroegste,vroegste tijd,vroegste aankomst",
)
_LATEST = _keys(
    "latest,latest time,latest arrival,latest start,not after,due time",
    "hora más tardía,más tarde,a más tardar,hora límite,no después de",
    "hora mais tarde,mais tarde,o mais tardar",
    "spätestens,spaetestens,späteste ankunft",
    "au plus tard,heure au plus tard",
    "uiterlijk,laatst,laatste tijd,laatste aankomst",
)
# A fee in English, so it counts only among French headers.
FRENCH_LOAD = _keys("charge,charge kg")

# Headers that settle a field, the most telling first.
HEADERS: Mapping[str, tuple[str, ...]] = {
    "company": (*_COMPANY, *_compounds(_NAME, (*_COMPANY, "firme", "bedrijf"))),
    "site_id": (*_compounds(_ID, ("site",)), *_ID),
    "name": (*_NAME, *_compounds(_NAME, _PLACE)),
    "role": _keys("role,pickup delivery", "rol", "papel", "rolle"),
    "shipment": (*_SHIPMENT, *_compounds(_ID + _NUMBER, _SHIPMENT)),
    "load": (*_LOAD, *(noun + unit for noun in _LOAD for unit in _LOAD_UNITS)),
    "service_min": (*_SERVICE, *_compounds(_MINUTES, (*_SERVICE, *_keys("service", "servicio", "serviço")))),
    "earliest": (*_EARLIEST, *_compounds(_OPENS, _WINDOW)),
    "latest": (*_LATEST, *_compounds(_CLOSES, _WINDOW)),
}
# Headers that count only if the cells below them fit.
DOUBTFUL_HEADERS: Mapping[str, tuple[str, ...]] = {
    "site_id": (*_compounds(_ID + _NUMBER, _PLACE), *_NUMBER),
    "name": (*_PLACE, *_keys("title,label")),
    "role": (*_KIND, *_compounds((*_KIND, "role"), _PLACE), *_keys("función,função,funktion,fonction")),
}

PICKUP = _keys(
    "pickup,pickups,pick,p,pu,collection,collections,collect,load,loading,origin",
    "recogida,recogidas,recoger,recolección,recojo,retiro,retirada,carga,origen",
    "coleta,coletas,recolha,recolhas,levantamento,origem",
    "abholung,abholungen,abholen,beladung,beladen,laden",
    "enlèvement,enlèvements,ramassage,collecte,retrait,chargement",
    "ophalen,ophaling,afhalen,afhaling,ophaal",
)
DELIVERY = _keys(
    "delivery,deliveries,deliver,d,dropoff,drop,unload,unloading,destination",
    "entrega,entregas,entregar,reparto,descarga,destino",
    "lieferung,lieferungen,liefern,zustellung,anlieferung,auslieferung,entladung,entladen",
    "livraison,livraisons,livrer,déchargement,dépose",
    "levering,leveringen,leveren,aflevering,afleveren,bezorging,bezorgen,lossen",
)
VISIT = _keys("visit", "visita", "besuch", "visite", "bezoek")

# "O" is oeste or ouest under the first headers, and Ost or oost under the second.
ROMANCE = _keys("latitud,longitud,nombre,empresa,dirección,coordenadas,nome,endereço,morada")
ROMANCE += _keys("nom,entreprise,société,coordonnées")
GERMANIC = _keys("breitengrad,längengrad,laengengrad,breite,länge,koordinaten,unternehmen,standort,straße")
GERMANIC += _keys("breedtegraad,lengtegraad,coördinaten,naam,bedrijf")

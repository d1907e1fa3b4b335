"""The words that fleet files use: English, Spanish, Portuguese, German, French, Dutch."""

from collections.abc import Mapping

from carpool.sites import vocabulary
from carpool.sites.vocabulary import CLOSES, OPENS, compounds, keys

# Left out of a header before it is looked up, as in "cost per km" and "prix au km".
PER = keys("per,a,an", "por,al", "ao", "pro,je", "par,au")
MOST = keys("max,maximum", "máximo,máxima,máximas", "maximal,maximale,maximales", "maxi")

_TRUCK = keys("truck,lorry", "camión", "caminhão,camião", "lkw", "camion", "vrachtwagen,wagen")
VEHICLE = keys("vehicle", "vehículo", "veículo,viatura", "fahrzeug", "véhicule", "voertuig")
_TRUCKS = keys("trucks,lorries,vehicles", "camiones,vehículos", "caminhões,camiões,veículos,viaturas")
_TRUCKS += keys("lkws,fahrzeuge", "camions,véhicules", "vrachtwagens,wagens,voertuigen")
FLEET = (*_TRUCKS, *keys("fleet", "flota", "frota", "flotte,fuhrpark", "parc", "vloot,wagenpark"))
_CLASS = keys("type,class,category,kind", "tipo,clase,categoría", "classe", "typ,art,klasse,kategorie")
_CLASS += keys("catégorie", "soort")
_COUNT = keys("count,quantity,qty", "cantidad", "quantidade,qtd,qtde", "anzahl,stückzahl", "quantité,qté")
_COUNT += keys("aantal")
_OWNER = keys("owner,owned by,carrier,haulier", "propietario,dueño,transportista")
_OWNER += keys("proprietário,dono,transportadora", "eigentümer,eigentuemer,besitzer,halter,spedition")
_OWNER += keys("propriétaire,transporteur", "eigenaar,vervoerder")
PLATE = keys("plate,license plate,licence plate,number plate,registration,reg,reg no,unit number")
PLATE += keys("matrícula,patente,placa,placas", "kennzeichen,kfz kennzeichen", "immatriculation", "kenteken")
_WEIGHT = keys("weight,gross weight,gross vehicle weight,total weight,gvw,gvwr,mam")
_WEIGHT += keys("peso,peso bruto,peso total,mma", "peso bruto total,pbt")
_WEIGHT += keys(
    "gewicht,gesamtgewicht,zulässiges gesamtgewicht,zul gesamtgewicht,zgg", "poids,poids total,ptac"
)
_WEIGHT += keys("totaalgewicht,totaal gewicht")
LADEN = keys("gross,total", "bruto", "gesamtgewicht,bruttogewicht", "brut", "totaalgewicht")
_SIZES = {
    "weight_t": _WEIGHT,
    "height_m": keys("height", "altura,alto", "höhe,hoehe", "hauteur", "hoogte"),
    "width_m": keys("width", "ancho,anchura", "largura", "breite", "largeur", "breedte"),
    "length_m": keys("length", "largo", "comprimento", "länge,laenge", "longueur", "lengte"),
}
_RETURNS = keys("returns,return,returns to base,return to base,return to depot,round trip")
_RETURNS += keys("regresa,regreso,vuelve,retorno,vuelve a la base", "retorna,volta,regressa,regresso")
_RETURNS += keys("rückkehr,rueckkehr,rückfahrt,kehrt zurück", "retour,revient", "terug,terugkeer,keert terug")
_EQUIPMENT = keys("equipment,features,skills", "equipamiento,equipo", "equipamento,equipamentos")
_EQUIPMENT += keys("ausstattung,ausrüstung", "équipement,équipements", "uitrusting")
_SHIFT = keys(
    "shift,work,work time,working time,available",
    "turno,jornada,horario",
    "schicht,dienst,arbeit,arbeitszeit",
)
_SHIFT += keys("service,poste,horaire,horaires", "ploeg,werktijd,werktijden")
_TIME = keys("time", "hora", "zeit", "heure", "tijd")
_OUT = (*OPENS, *keys("departure,earliest start", "salida,inicial", "saída", "abfahrt", "départ", "vertrek"))
_IN = (*CLOSES, *keys("finish,return", "regreso,retorno,final", "rückkehr", "retour"))
_HOURS = keys("hours,working hours", "horas,horas de trabajo", "horas de trabalho")
_HOURS += keys("stunden,arbeitsstunden,arbeitszeit", "heures,heures de travail", "uren,werkuren,werktijd")
_BREAK = keys("break,lunch,lunch break", "descanso,pausa", "intervalo,almoço", "pause,mittagspause", "pauze")
_DURATION = keys("duration,length", "duración", "duração", "dauer", "durée", "duur")
_EARLY = (*OPENS, *vocabulary.EARLIEST, *keys("ab", "früheste", "à partir de"))
_LATE = (*CLOSES, *vocabulary.LATEST, *keys("a", "späteste", "jusqu'à"))
COST = keys(
    "cost,costs,price,rate,variable cost", "coste,costo,precio,tarifa", "custo,preço", "kosten,preis,satz"
)
COST += keys("coût,prix,tarif", "prijs,tarief")
_PRICED_BY = {
    "cost_per_day": keys("day,daily,fixed", "día,diario,diaria,fijo", "fixo", "tag,tages,fix")
    + keys("jour,journalier,fixe", "dag,vaste"),
    "cost_per_km": keys("km,kilometre,kilometer,mile,mi", "kilómetro", "quilómetro", "kilométrique"),
    "cost_per_hour": keys("hour,hourly,h,hr", "hora", "stunde,std", "heure,horaire", "uur"),
}

# Headers that settle a field, the most telling first.
FLEET_HEADERS: Mapping[str, tuple[str, ...]] = {
    "company": (*vocabulary.HEADERS["company"], *_OWNER),
    "vehicle": (*compounds(_CLASS, VEHICLE + _TRUCK), *VEHICLE),
    "truck": (
        *_TRUCK,
        *compounds(vocabulary.NAME + vocabulary.ID + vocabulary.NUMBER, _TRUCK + VEHICLE),
        *vocabulary.NAME,
        *vocabulary.ID,
    ),
    "count": (*_COUNT, *compounds((*_COUNT, *keys("number,no", "número,n", "nombre,nb")), _TRUCKS)),
    **{field: (*nouns, *compounds(nouns, VEHICLE + _TRUCK)) for field, nouns in _SIZES.items()},
    "returns": _RETURNS,
    "equipment": _EQUIPMENT,
    "earliest": (*vocabulary.HEADERS["earliest"], *compounds(_OUT, _SHIFT + _TIME)),
    "latest": (*vocabulary.HEADERS["latest"], *compounds(_IN, _SHIFT + _TIME)),
    "max_hours": (*compounds(MOST, _HOURS + _DURATION), *keys("hours day,horas día,shift length")),
    "break_min": (*_BREAK, *compounds(_DURATION, _BREAK)),
    "break_earliest": compounds(_EARLY, _BREAK),
    "break_latest": compounds(_LATE, _BREAK),
    "break_window": compounds(vocabulary.WINDOW, _BREAK),
    **{field: compounds(COST, nouns) for field, nouns in _PRICED_BY.items()},
}
# Headers that count only if the cells below them fit.
DOUBTFUL_FLEET_HEADERS: Mapping[str, tuple[str, ...]] = {
    "vehicle": _CLASS,
    "count": (*_TRUCKS, *keys("units", "unidades")),
    "earliest": (*OPENS, *keys("van,de")),
    "latest": (*CLOSES, *keys("a")),
    "shift": (*_SHIFT, *_HOURS, *vocabulary.WINDOW),
    "max_hours": _HOURS,
    "break_min": compounds(_TIME, _BREAK),
    "break_window": (*_BREAK, *compounds(_TIME, _BREAK)),
}
CAPACITY = keys("capacity,capacities,cap,payload,load capacity,carrying capacity,load")
CAPACITY += keys("capacidad,capacidad de carga,carga útil,carga", "capacidade,capacidade de carga")
CAPACITY += keys("kapazität,kapazitaet,ladekapazität,nutzlast,zuladung", "capacité,charge utile")
CAPACITY += keys("capaciteit,laadvermogen,laadcapaciteit")
# Beside the name of a unit, these change nothing.
OF_THE_HOLD = (*MOST, *keys("cargo,usable", "útil", "nb,nombre,anzahl,aantal,n"))
# Headers that are a capacity by themselves.
CAPACITY_UNITS = ("pallets", "kg", "m3", "volume")
BASE = keys("base,depot,yard,home,garage,start,origin", "depósito,cochera,inicio", "garagem")
BASE += keys("basis,standort,betriebshof", "départ", "standplaats,thuisbasis")
END = keys("end,finish,destination", "fin,final,destino", "fim", "ende,ziel", "arrivée", "eind,einde")
# Among these, "nombre" is a count rather than a name.
FRENCH = keys("nom,société,entreprise,propriétaire,véhicule,capacité,équipement,coût,prix,hauteur,poids")

# The largest first, since a "semi truck" is a semi.
VEHICLE_WORDS: Mapping[str, tuple[str, ...]] = {
    "semi": keys(
        "semi,semitrailer,artic,articulated,tractor trailer,tractor unit", "tráiler,semirremolque,articulado"
    )
    + keys("tractocamión", "carreta,semirreboque,bitrem", "sattelzug,sattelschlepper,sattel,auflieger")
    + keys("semiremorque,spl", "oplegger,trekker"),
    "truck": _TRUCK
    + keys("rigid,hgv,curtainsider", "rígido", "toco,vuc")
    + keys("lastwagen,lastkraftwagen", "porteur,poids lourd,pl", "vrachtauto,bakwagen"),
    "van": keys("van,sprinter,transit,luton,lcv", "furgoneta,furgón,camioneta", "carrinha,furgão,fiorino")
    + keys("transporter,kleintransporter,lieferwagen,kastenwagen")
    + keys("camionnette,fourgon,fourgonnette,utilitaire,vl,vul", "bestelwagen,bestelbus,bestelauto,busje"),
}
YES = keys("yes,y,true,1,x", "sí,s,verdadero", "sim,verdadeiro", "ja,j,wahr", "oui,vrai", "waar")
NO = keys("no,n,false,0", "falso", "não", "nein,falsch", "non,faux", "nee,onwaar")
NO_LIMIT = keys("unlimited,no limit,n/a", "sin límite,ilimitada", "sem limite", "unbegrenzt", "illimitée")
NO_LIMIT += keys("onbeperkt")
# For the warning about a column that looks like a rule and is not read as one.
RULE_WORDS = (*_BREAK, *_SHIFT, *_HOURS, *_WEIGHT, *_TIME, *MOST)
NOT_SLIPS = keys("country,county,colour")
USUAL_RULES = ("vehicle", "capacity_UNIT", "earliest", "latest", "max_hours", "break_min", *_PRICED_BY)
HIRED = keys(
    "hired,hire,for hire,rental,n/a", "alquilado,alquiler", "alugado,aluguer,aluguel", "gemietet,miete"
)
HIRED += keys("loué,location", "gehuurd,huur")

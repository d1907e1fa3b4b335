"""The words that order lists use: English, Spanish, Portuguese, German, French, Dutch."""

from collections.abc import Mapping

from carpool.sites.site import Role
from carpool.sites.vocabulary import ID, NUMBER, compounds, keys

# In a header, these say which end of an order the column is about.
ENDS: Mapping[Role, tuple[str, ...]] = {
    "pickup": keys(
        "pickup,pu,collection,collect,origin,orig,ship from,sender,consignor",
        "recogida,recolección,recojo,retiro,origen,remitente",
        "coleta,recolha,levantamento,origem,remetente",
        "abholung,abhol,beladung,belade,absender",
        "enlèvement,ramassage,collecte,origine,expéditeur",
        "ophalen,ophaal,afhalen,afhaal,herkomst,afzender",
    ),
    "delivery": keys(
        "delivery,deliver,deliver to,dropoff,drop,destination,dest,ship to,recipient,receiver,consignee",
        "entrega,descarga,destino,destinatario",
        "lieferung,liefer,zustellung,zustell,anlieferung,entladung,entlade,ziel,empfänger,empfaenger",
        "livraison,déchargement,destinataire",
        "levering,lever,aflevering,aflever,bezorging,bezorg,lossen,bestemming,ontvanger",
    ),
}
# These say so only in a list that tells its two places apart by them.
DOUBTFUL_ENDS: Mapping[Role, tuple[str, ...]] = {
    "pickup": keys(
        "from,start,source,src,pick,load,loading,shipper,supplier,vendor,store,restaurant,warehouse,depot",
        "desde,de,inicio,salida,carga,almacén",
        "partida,armazém",
        "von,lade,quelle,lager",
        "départ,chargement,entrepôt",
        "van,vertrek,laad,laden,magazijn",
    ),
    "delivery": keys(
        "to,end,target,dst,do,unload,unloading,customer,client",
        "hasta,a,fin,llegada,cliente",
        "para,até,fim,chegada",
        "nach,bis,ende,kunde,kunden",
        "vers,arrivée",
        "naar,tot,eind,aankomst,los,klant",
    ),
}
TIME = keys("time,times,hour,hours", "hora,horario", "zeit,uhrzeit", "heure,horaire", "tijd")

_ORDER = keys("order,sales order,job,task,request,booking", "pedido,orden", "encomenda,ordem")
_ORDER += keys("auftrag,bestellung,bestell", "commande", "bestelling,bestel,opdracht")
_DELIVERY = keys("delivery,delivery note", "entrega,albarán", "lieferung,liefer,lieferschein")
_DELIVERY += keys("livraison,bon de livraison", "levering,pakbon")
# The most telling first.
ORDER_ID = (*compounds(ID + NUMBER, _ORDER), *compounds(ID + NUMBER, _DELIVERY))
# Alone, "order" is as often the order of the stops.
ORDER_ID += keys("pedido", "encomenda", "auftrag,bestellung", "commande", "bestelling,opdracht")

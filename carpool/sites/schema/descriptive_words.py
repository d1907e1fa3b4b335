"""The words of headers that only describe a row. A word that is missing here costs a warning, and no more."""

from carpool.sites.schema.header_words import ADDRESS_WORDS, BILLING, ID, NAME, NUMBER, VEHICLE
from carpool.sites.vocabulary import keys

# One of these in a header is enough.
DESCRIPTIVE = (
    *ADDRESS_WORDS,
    *BILLING,
    *keys(
        "phone,telephone,tel,mobile,fax,email,mail,website,url,link,contact,photo,image,icon,colour,color",
        "note,notes,comment,comments,remark,remarks,description,instructions,memo,barcode,tracking,sku",
        "city,town,country,county,province,postcode,zip,neighbourhood,neighborhood,timezone,altitude",
        "price,tax,taxes,vat,subtotal,currency,discount,coupon,payment,paid,refund,refunded,balance,revenue",
        "created,updated,modified,lineitem,marketing,receipt,duties,risk,uuid,osm,located,matched,unnamed",
        "unconfirmed",
        "teléfono,móvil,celular,correo,contacto,nota,notas,comentario,comentarios,observaciones,descripción",
        "país,provincia,barrio,precio,importe",
        "telefone,telemóvel,contato,observações,descrição,bairro,freguesia,preço",
        "telefon,handy,ansprechpartner,kontakt,bemerkung,hinweis,notiz,kommentar,beschreibung,land,preis",
        "téléphone,courriel,remarque,commentaire,pays,prix,montant",
        "telefoon,contactpersoon,opmerking,omschrijving,provincie,prijs",
    ),
)
# A header is descriptive if it has no other words than these.
NEUTRAL = (
    *ID,
    *NAME,
    *NUMBER,
    *keys(
        "customer,client,recipient,account,company,site,store,shop,location,place,order,job,shipping,external",
        "first,last,full,short,title,label,brand,category,product,item,vendor,source,total,value,po,row,fid",
        "state,region,district,floor,building,suite,apartment,order date,purchase order,object id,device",
        "cliente,pedido,producto,categoría,estado,región,piso,valor,fecha pedido",
        "produto,região,uf,andar,complemento",
        "kunde,vorname,nachname,artikel,kategorie,bundesland,etage,bestelldatum,auftragsdatum",
        "prénom,produit,article,catégorie,département,date commande",
        "klant,voornaam,achternaam,categorie,besteldatum",
    ),
)
# Likewise, in a fleet file.
OF_TRUCKS = (
    *VEHICLE,
    *keys(
        "truck,driver,plate,license,licence,registration,reg,vin,make,model,year,manufacturer,fuel type,fuel",
        "odometer,mileage,unit",
        "conductor,chofer,matrícula,patente,placa,marca,modelo,año,combustible",
        "motorista,ano,combustível",
        "fahrer,kennzeichen,marke,modell,hersteller,baujahr,kraftstoff",
        "chauffeur,conducteur,immatriculation,marque,modèle,année,carburant",
        "bestuurder,kenteken,merk,bouwjaar,brandstof",
    ),
)

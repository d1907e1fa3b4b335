"""The headers of address columns: English, Spanish, Portuguese, German, French, Dutch, Italian."""

from collections.abc import Mapping

from carpool.sites.vocabulary import NUMBER, compounds, keys

_ADDRESS = keys("address,addr", "dirección,domicilio", "endereço,morada", "adresse,anschrift", "adres")
_ADDRESS += keys("indirizzo")
_STREET = keys(
    "street,road", "calle,vía", "rua,logradouro", "straße,str", "rue,voie", "straat,openbare ruimte"
)
# A header with one of these words is about an address. "Via" and "road" are as often about a route.
ADDRESS_WORDS = (*_ADDRESS, *(word for word in _STREET if word not in ("via", "road")))
_HOUSE_NUMBER = keys(
    "house number,house no,house nr,house,building number,street number,street no,address number",
    "número de casa,número de calle,número exterior,no ext,num ext,numeración",
    "número de porta,n de porta,número da casa",
    "hausnummer,hausnr,hnr",
    "numéro de rue,numéro de voie,n de rue",
    "huisnummer,huisnr",
    "civico,numero civico,n civico",
)
_LINE = (*_ADDRESS, *compounds(keys("line,línea,zeile,ligne,regel"), _ADDRESS))
_AND = keys("and", "y", "e", "und,u", "et", "en")

# The most telling first.
ADDRESS_HEADERS: Mapping[str, tuple[str, ...]] = {
    "address": (
        *_LINE,
        *compounds(_ADDRESS, _STREET),
        *(line + number for number in ("1", "12") for line in (*_LINE, *_STREET)),
    ),
    "address_2": (*(line + "2" for line in (*_LINE, *_STREET)), *keys("adresszusatz,complément d'adresse")),
    "address_3": tuple(line + "3" for line in (*_LINE, *_STREET)),
    "street_type": compounds(keys("type,tipo"), _STREET),
    "street": (
        *_STREET,
        *compounds(keys("name,nombre,nome,nom,naam"), (*_STREET, "strasse")),
        # Both in one cell. The "Straße Nr." of a German list is no "street number".
        *(
            street + joint + number
            for street in _STREET
            for joint in _AND
            for number in _HOUSE_NUMBER + NUMBER
        ),
        *(street + number for street in keys("straße,str,straat") for number in _HOUSE_NUMBER + NUMBER),
    ),
    "house_number": _HOUSE_NUMBER,
    "number_suffix": keys("number suffix,house letter", "hausnummernzusatz,hausnummerzusatz,zusatz", "rep")
    + keys("huisletter,toevoeging,toev,huisnummertoevoeging", "esponente"),
    "postcode": keys(
        "postcode,post code,postal code,zip,zip code",
        "código postal,cod postal,cp",
        "cep",
        "plz,postleitzahl",
    )
    + keys("code postal", "cap"),
    "city": keys(
        "city,town,town city,city town,post town,city name,municipality,locality,suburb",
        "ciudad,localidad,población,municipio,comuna",
        "cidade,localidade,concelho",
        "ort,stadt,wohnort,ortsname,gemeinde,plz ort",
        "ville,commune,nom commune,localité",
        "plaats,plaatsnaam,woonplaats,stad,gemeente",
        "città,comune,località",
    ),
}
# The house's only beside a street that lacks one.
BARE_NUMBER = keys("number,no,nr,num,n", "número,nro", "nummer")
BILLING = keys("billing,invoice", "facturación", "cobrança", "rechnung", "facturation", "factuur")
# These say whose address it is, or that it is whole. With "billing" or "email" it is no site's.
ADDRESS_QUALIFIERS = keys(
    "full,complete,site,stop,customer,client,store,shop,shipping,ship,to,location,physical,formatted,addr",
    "completa,cliente,tienda,envío",
    "completo,loja",
    "kunde,kunden,vollständige",
    "complète",
    "klant,volledig,bezoek",
)

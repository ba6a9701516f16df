"""What people call their columns: English, Spanish, Portuguese, French, German, Italian, Dutch
and Polish, SAP's field names, and the templates of anyLogistix, Cosmic Frog, Coupa and Log-hub.

Words are folded (see mfa.basics.text.fold). Within a role, an earlier word wins over a later one.
This file holds the words; headers.py matches headers against them.
"""

from __future__ import annotations

from dataclasses import dataclass


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


PLACE = _words("""
    branch store customer client shop outlet site location facility center centre dc depot
    warehouse shipto destination account dealer station sucursal tienda cliente local centro
    almacen bodega loja filial unidade armazem magasin agence succursale entrepot filiale kunde
    kunden standort niederlassung lager negozio winkel klant sklep cust consignee recipient
    receiver retailer buyer debitor debiteur empfanger empfaenger destinatario destinataire klient
    klienta odbiorca kontrahent
""")
ID = _words("""
    id code codigo cod number nr no num numero nummer clave identifier identifiant kennung key
    ref reference codice uid uuid
""")
NAME = _words("name nombre nome nom libelle bezeichnung naam nazwa label title denominacion")
POSTCODE = _words("""
    zip zipcode postal postcode postalcode plz postleitzahl cep cp cap pincode pocztowy postnummer
    postnr npa eircode zcta
""")
PRODUCT = _words("""
    product producto produto produit produkt prodotto sku item article articulo artigo artikel
    material prod stockcode towar
""")
TOWN = _words("""
    city town ciudad cidade ville stadt ort citta localidad localidade municipio commune
    municipality locality poblacion gemeinde comune plaats stad miasto miejscowosc village suburb
    comuna localita localite woonplaats municipalidad
""")
STATE = _words("""
    state estado uf province provincia provincie bundesland etat wojewodztwo region departement
    prefecture
""")
ADDRESS = _words("address addr adresse anschrift direccion domicilio endereco indirizzo adres")
COUNTRY = _words("country pais pays land nation paese kraj countrycode")
MONEY = _words("cost costs costo coste custo cout kosten price precio preco prix preis rate fee")
CAPACITY = _words("capacity capacidad capacidade capacite kapazitat kapazitaet throughput")
DATE = _words("date fecha data datum dt datetime timestamp dates dato tarih дата 日期")
CALENDAR = (*DATE, *_words("time hora opened updated since"))
CONTACT = _words("phone telephone tel telefono telefone telefon fax mobile")
PROJECTED = _words("l93 lambert utm easting northing rd etrs gk itm svy21 rechtswert hochwert")
MINUTES = _words("minutes min mins minutos minuten")
HOURS = _words("hours hrs hr h horas heures stunden std")
SECONDS = _words("seconds secs sec s segundos secondes sekunden")
MONTHS = [
    _words("jan january enero ene janeiro janvier janv januar"),
    _words("feb february febrero fevereiro fev fevrier fevr februar"),
    _words("mar march marzo marco mars marz maerz mrz"),
    _words("apr april abril abr avril avr"),
    _words("may mayo maio mai"),
    _words("jun june junio junho juin juni"),
    _words("jul july julio julho juillet juil juli"),
    _words("aug august agosto ago aout"),
    _words("sep sept september septiembre setembro set septembre"),
    _words("oct october octubre outubro out octobre okt oktober"),
    _words("nov november noviembre novembro novembre"),
    _words("dec december diciembre dic dezembro dez decembre dezember"),
]

# What a header calls demand, from the surest to the least sure.
DEMAND = _words("demand demanda demande nachfrage bedarf domanda vraag popyt")
QUANTITY = _words("""
    quantity qty cantidad quantidade qtd qtde quantite qte menge quantita qta aantal hoeveelheid
    ilosc stuckzahl cant antal miktar mnozstvi количество 数量 quantities qnty
""")
COUNTS = QUANTITY + _words("""
    units unidades unites stuck stueck consumption consumo consommation verbrauch absatz forecast
    anzahl
""")
RETURNED = _words("return returns returned refunded devuelta devolvida retour retoure retournee")
NOT_DELIVERED = RETURNED + _words("""
    backorder backordered cancelled canceled open rejected damaged remaining outstanding free
    pendiente offene available reserved transit tare
""")
FORECAST = _words("forecast predicted plan planned budget target prevision pronostico prognose")
SIZES = _words("weight peso poids gewicht waga wgt wt volume volumen")
LOADS = _words("""
    pallets palets paletes palettes paletten cases cajas caixas pieces piezas pcs cartons boxes
    packages parcels colli colis bultos tons tonnes toneladas tonnage kg kgs lbs items kilos
    skids cages totes crates drums kegs rolls bags
""")
SALES = _words("sales ventas vendas ventes umsatz revenue omzet fatturato sprzedaz")
ORDER_COUNTS = _words("orders pedidos commandes shipments afzet")
# “Bottles sold” counts something, whatever a bottle is.
SOLD = _words("sold shipped delivered ordered vendidas vendidos vendus vendues verkauft")
VALUE = _words("""
    revenue revenues turnover umsatz omzet fatturato value valor valeur wert usd eur gbp mxn brl inr
    dollars euros amount amt importe montant betrag importo bedrag wartosc
""")
MEASURING_UNITS = _words("""
    kg kgs g t tons tonnes lb lbs oz m ml l liters litres liter litre gallons gal cbm cuft pallets
    cases units pieces pcs boxes cartons each
""")

# The papers that have a line for each sale, and so a number and a date that are no branch's.
ORDERS = _words("""
    order orders invoice transaction trans txn sale sales purchase booking billing posting document
    doc receipt paid po so pedido orden factura fatura venta venda compra nota nf emissao emision
    documento commande facture vente auftrag auftrags bestell bestellung rechnung rechnungs beleg
    buchung buchungs faktura ordine fattura factuur bestelling zamowienia faktury sprzedazy
""")
SHIPMENTS = _words("""
    shipment ship shipped shipping delivery delivered dispatch despatch trip load consignment
    tracking waybill awb bol pickup departure arrival envio entrega embarque remision albaran
    despacho livraison expedition bl liefer lieferung lieferschein versand sendung sendungs
    warenausgang spedizione consegna ddt lever levering zending dostawy wysylki
""")
ROW_NUMBERS = _words("row line record index zeile linea ligne")
# Dates of a branch's or a product's life, on which nothing was delivered.
MILESTONES = _words("""
    open opened opening contract birth dob since updated update modified last first expiry
    expiration valid founded established joined join signup registration registered hire launch
    closed closing built renovated inspection licence license lease apertura alta contrato
    nacimiento abertura cadastro nascimento inauguracion ultima ultimo ouverture contrat naissance
    next derniere eroffnung eroffnungs vertrags geburts letzte letzter procured manufacturing
    scraped
""")
PLANNED = _words("due required requested expected estimated planned promised scheduled limit eta")
PERIOD = _words("period periodo periode yearmonth yyyymm")
FREIGHT = _words("freight flete frete fracht fret vracht carriage linehaul haulage portes")
TRANSPORT = _words("""
    shipping shipment transport transportation delivery logistics transporte envio livraison versand
    trasporto spedizione
""")
CHARGES = (*MONEY, *VALUE, *_words("charge charges paid spend fees frais spese gastos koszt"))

# Which end of a shipment a header is about.
DESTINATION = _words("""
    destination dest des dst to shipto ship shipping delivery deliver drop dropoff end consignee
    recipient receiver receiving unloading destino entrega destinatario livraison destinataire
    arrivee ziel liefer nach empfanger empfaenger warenempfanger entlade destinazione consegna
    aflever bestemming dostawy empf
""")
ORIGIN = _words("""
    warehouse dc depot plant hub origin orig org origen origem origine source src from shipfrom
    start pickup collection shipper sender loading supplier vendor seller factory almacen armazem
    entrepot lager werk von absender belade abgangs depart expediteur remitente remetente partenza
    mittente abs
""")
BYSTANDER = _words("""
    bill billing billto sold soldto payer invoice hq rechnung rechnungs facturacion facturation curr
    current driver employee rep manufacturer
""")
TOTAL = r"(?:grand |sub ?|gran )?(?:totals?|totale[sn]?|totaal|summe|suma|soma|sum|gesamt\w*)"

# Numbers under these headers are never amounts of goods or coordinates.
NOT_A_MEASURE = (*POSTCODE, *CONTACT, *CALENDAR, *PROJECTED, "id", "code", "codigo", "index")
NOT_DEMAND = (
    *NOT_A_MEASURE, *MONEY, *CAPACITY,
    *_words("""
        lat latitude lon lng longitude distance distancia km rank rating score uom type origin
        growth share percent pct std stdev deviation min max area sqft sqm m2 elevation altitude
        unit rep org stock inventory inventario estoque bestand hand margin profit discount tax
        photos reorder minimum maximum
    """),
)  # fmt: skip
# Numbers that are not worth offering as the demand, unless their header calls them that too.
TRAITS = _words("""
    channel team person status kms miles age length lenght width height delay temperature flag
""")
# Columns that differ by one of these are other measures of the same goods, and are never added.
VERSIONS = _words("""
    column last next prior previous current ly ty py cy fy ytd actual actuals real ist soll forecast
    plan planned budget target avg average mean peak gross net brutto netto bruto neto ordered
    shipped delivered sold invoiced returned received requested pedida entregada bestellt geliefert
    entered usd eur value weight volume year yr order ship delivery invoice billed confirmed open
    return returns backorder backordered cancelled canceled picked base chargeable volumetric
    bestell liefer commandee livree facturada enviada entregue
""") + MEASURING_UNITS  # fmt: skip
# Words that leave no doubt that “units” or “weight” beside them is what was delivered.
OF_GOODS = (
    *VERSIONS, *ORDERS, *SHIPMENTS, *SOLD, *PLACE, *DEMAND, *COUNTS, *SIZES, *LOADS, *SALES,
    *_words("""
        total totale gesamt sum of in per the de da do di du del en por par pro no number num nb
        item items line product products goods cargo freight unit purchased dispatched annual yearly
        monthly weekly daily quarterly anual mensual mensal annuel annuelle jahres vendida vendue
        venduta ordinata consegnata solicitada faturada expediee artikel articulo produto producto
        kilograms kilos pounds grams thousands tsd verkaufs verkaufte gelieferte geleverd besteld
    """),
)  # fmt: skip
# Names for a column that say in one go what others say in known words.
PHRASES = {
    "razao social": "customer name", "razon social": "customer name",
    "raison sociale": "customer name", "ragione sociale": "customer name",
    "cnpj": "customer id", "q ta": "quantity", "c p": "cp", "post code": "postcode",
    "num of item": "quantity", "item count": "quantity", "how many": "quantity",
}  # fmt: skip
SAP_FIELDS = {
    "kunnr": "customer number", "kunwe": "shipto number", "kunag": "soldto number",
    "name1": "name", "ort01": "city", "pstlz": "postcode", "land1": "country", "regio": "state",
    "vbeln": "order number", "matnr": "material", "werks": "plant", "erdat": "created date",
    "audat": "order date", "fkdat": "invoice date", "budat": "posting date", "wadat": "ship date",
    "lfdat": "delivery date", "kwmeng": "quantity ordered", "lfimg": "quantity delivered",
    "fkimg": "quantity invoiced", "brgew": "gross weight", "ntgew": "net weight", "meins": "uom",
    "vrkme": "uom", "netwr": "net value",
}  # fmt: skip


@dataclass(frozen=True)
class Role:
    label: str
    # A header that is one of these, or has one as a word.
    words: tuple[str, ...]
    # A header that is just one of these, spaces aside.
    alone: tuple[str, ...] = ()
    unless: tuple[str, ...] = ()


_OTHER_THINGS = (
    *POSTCODE,
    *PRODUCT,
    *TOWN,
    *STATE,
    *COUNTRY,
    *CONTACT,
    *CALENDAR,
    "period",
    "order",
)
_NOT_A_LABEL = (*_OTHER_THINGS, *_words("of de street address house manager contact type group"))
_FLOOR_SPACE = _words("sq sqft sqm ft m2 m area positions")
_PER_UNIT = _words("variable unit unidad stuck kg km pallet case")
_ENDS_IN_CITY = _words("capacity electricity elasticity velocity periodicity ethnicity")
_SUPPLIERS = _words("dc cd cedis cedi warehouse depot hub entrepot almacen armazem lager plant")

ROLES = {
    "id": Role("Id", ID, unless=_NOT_A_LABEL),
    "name": Role("Name", NAME, PLACE, tuple(w for w in _NOT_A_LABEL if w not in ("of", "de"))),
    "latitude": Role(
        "Latitude",
        _words("latitude lat latitud latitudine breite breitengrad breedtegraad szerokosc lati"),
        unless=(*POSTCODE, *PROJECTED),
    ),
    "longitude": Role(
        "Longitude",
        _words("""
            longitude lon lng long longitud longitudine laenge lange laengengrad langengrad
            lengtegraad dlugosc longi longtitude
        """),
        unless=(*POSTCODE, *PROJECTED, *NAME),
    ),
    "coordinates": Role(
        "Both coordinates",
        _words("""
            coordinates geometry coordenadas coordonnees koordinaten coords coord wkt geom latlon
            latlng latlong lonlat gps point position geolocation geo
        """),
    ),
    "demand": Role(
        "Demand",
        (*DEMAND, *COUNTS, *SIZES, *LOADS, *SALES, *ORDER_COUNTS),
        _words("unitdemand unitsales annualunitsales unitvolume"),
        NOT_DEMAND,
    ),
    "date": Role("Date of the line", DATE, unless=MILESTONES),
    "freight": Role("Freight cost", FREIGHT),
    "join": Role("Joined to the list by", ()),
    "deliveries": Role(
        "Deliveries a year",
        _words("deliveries entregas livraisons lieferungen trips visits frequency frecuencia"),
        ("numberofshipments",),
        (*MONEY, *CALENDAR),
    ),
    "product": Role("Product", PRODUCT),
    "served_by": Role(
        "Today's center",
        (),
        _words("""
            servedby servedfrom suppliedby suppliedfrom currentcenter currentcentre currentdc
            currentwarehouse currentdepot todayscenter assigneddc assignedcenter assignedwarehouse
            distributioncenter distributioncentre centrodedistribucion centrodistribucion
            centrodedistribuicao centrededistribution verteilzentrum distributionszentrum
            auslieferungslager centroactual centroatual cdactual cdatual cedisactual shipfrom
            servingdc servingcenter sourcedc sourcename dcname warehousename center centre
            warehousecode warehouseid dcid dccode depotcode depotid depotname plantcode plantname
            shippingpoint shippingplant fulfillmentcenter originwarehouse versandstelle werk
            magazzino
        """) + _SUPPLIERS,
    ),
    "town": Role(
        "Town", TOWN, ("place", "lugar", "lieu"), (*POSTCODE, *ID, *_ENDS_IN_CITY, "population")
    ),
    "state": Role("State", (*STATE, "prov", "st"), unless=("id", "real", "retail", *CHARGES)),
    "country": Role("Country", COUNTRY, unless=("area",)),
    "postcode": Role("Postcode", POSTCODE, ("pin", "pc", "codpost"), (*MONEY, "area", "count")),
    "address": Role("Address in one cell", ADDRESS, unless=("email", "mail", "ip", "web", *ID)),
    "status": Role("Status", _words("status statut estatus inclusion"), ("estado", "open")),
    "capacity": Role(
        "Capacity", CAPACITY, ("maxweight",), (*MONEY, *_FLOOR_SPACE, "uom", "unit", "min")
    ),
    "opening_cost": Role(
        "Investment",
        _words("""
            opening investment startup setup capex inversion apertura investimento abertura
            investissement ouverture investition investitionskosten eroffnungskosten
        """),
        unless=(*CALENDAR, *_PER_UNIT, "hours", "year", "days"),
    ),
    "running_cost": Role(
        "Running cost",
        _words("""
            running operating opex operacion operativo operacional exploitation fonctionnement
            betriebskosten fixkosten rent lease miete loyer aluguel
        """),
        _words("""
            fixedcost fixedcosts costofijo custofixo coutfixe annualfixedcost yearlyfixedcost
            monthlycost monthlycosts costpermonth annualcost annualcosts yearlycost costperyear
            costomensual costoanual customensal custoanual coutmensuel coutannuel monatskosten
            jahreskosten
            monthlyfixedcost fixedcostperyear fixedcostpermonth costofijoanual costofijomensual
        """),
        (*CALENDAR, *_PER_UNIT, *_FLOOR_SPACE, *_words("hours days weeks term end expiry status")),
    ),
    "handling_cost": Role(
        "Handling cost a unit",
        _words("handling manejo manipulacion manuseio manutention umschlag umschlagkosten"),
        _words("variablecost variablecosts variablecostperunit costovariable custovariavel"),
        (*CALENDAR, *CAPACITY, "fixed", "hours", "minutes", "annual", "monthly", "year", "month"),
    ),
    "closing_cost": Role(
        "Closing cost",
        _words("closing closure exit cierre fechamento fermeture schliessungskosten"),
        unless=(*CALENDAR, "hours", "hour", "year", "day", "days", "stock"),
    ),
    "from": Role(
        "From",
        _words("from origin source origen origem origine von desde start orig src depart"),
        ("de", "da", "van", "o"),
    ),
    "to": Role(
        "To",
        _words("to destination destino nach ziel hasta vers dest dst end target arrivee"),
        ("a", "para", "naar", "d"),
    ),
    "km": Role(
        "Km",
        _words("""
            km distance distancia entfernung distanz kilometers kilometres miles kms kilometer
            kilometros dist mileage metres meters metros meter distanza afstand strecke
        """),
        ("mi", "m", "length"),
        ("uom", "unit", *MONEY),
    ),
    "minutes": Role("Minutes", (*MINUTES, *HOURS, *SECONDS), unless=(*MONEY, "km")),
}  # fmt: skip

"""What people call their columns: English, Spanish, Portuguese, French, German, Italian, Dutch
and Polish, and the templates of anyLogistix, Cosmic Frog, Coupa and Log-hub.

Words are folded (see mfa.basics.text.fold). Within a list, an earlier word wins over a later one.
"""

from __future__ import annotations

import re
from dataclasses import dataclass
from functools import lru_cache

from mfa.basics.text import fold


def _words(text: str) -> tuple[str, ...]:
    return tuple(text.split())


PLACE = _words("""
    branch store customer client shop outlet site location facility center centre dc depot
    warehouse shipto destination account dealer station sucursal tienda cliente local centro
    almacen bodega loja filial unidade armazem magasin agence succursale entrepot filiale kunde
    kunden standort niederlassung lager negozio winkel klant sklep
""")
ID = _words("""
    id code codigo cod number nr no num numero nummer clave identifier identifiant kennung key
    ref reference codice uid uuid
""")
NAME = _words("name nombre nome nom libelle bezeichnung naam nazwa label title denominacion")
POSTCODE = _words("zip zipcode postal postcode postalcode plz postleitzahl cep cp cap pincode")
PRODUCT = _words("""
    product producto produto produit produkt prodotto sku item article articulo artigo artikel
    material prod
""")
TOWN = _words("""
    city town ciudad cidade ville stadt ort citta localidad localidade municipio commune
    municipality locality poblacion gemeinde comune plaats stad miasto miejscowosc village suburb
""")
STATE = _words("state estado uf province provincia bundesland etat region departement prefecture")
COUNTRY = _words("country pais pays land nation paese kraj countrycode")
MONEY = _words("cost costs costo coste custo cout kosten price precio preco prix preis rate fee")
CAPACITY = _words("capacity capacidad capacidade capacite kapazitat kapazitaet throughput")
CALENDAR = _words("date fecha data datum time hora opened updated since")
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
TOTAL = r"(?:grand |sub ?|gran )?(?:totals?|totale[sn]?|totaal|summe|suma|soma|sum|gesamt\w*)"

# Numbers under these headers are never amounts of goods or coordinates.
NOT_A_MEASURE = (*POSTCODE, *CONTACT, *CALENDAR, *PROJECTED, "id", "code", "codigo", "index")
NOT_DEMAND = (
    *NOT_A_MEASURE, *MONEY, *CAPACITY,
    *_words("""
        lat latitude lon lng longitude distance distancia km rank rating score uom type origin
        growth share percent pct std stdev deviation min max area sqft sqm m2 elevation altitude
        unit rep org stock inventory inventario estoque bestand hand margin profit
    """),
)  # fmt: skip
# Columns that differ by one of these are other measures of the same goods, and are never added.
VERSIONS = _words("""
    column last next prior previous current ly ty py cy fy ytd actual actuals real ist soll forecast
    plan planned budget target avg average mean peak gross net brutto netto bruto neto ordered
    shipped delivered sold invoiced returned received requested pedida entregada bestellt geliefert
    kg t tons lb lbs m pallets cases units usd eur value weight volume year yr
""")
# In a list of shipments or accounts, these head the other end's position.
OTHER_END = _words("""
    warehouse dc depot plant hub origin origen origem origine source from bill billing billto
    invoice supplier vendor hq almacen armazem entrepot lager rechnung
""")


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
        _words("""
            demand demanda demande nachfrage bedarf domanda vraag popyt quantity qty cantidad
            quantidade qtd qtde quantite qte menge quantita units unidades unites stuck stueck
            consumption consumo consommation verbrauch absatz forecast weight peso poids gewicht
            volume volumen pallets palets paletes palettes paletten cases cajas caixas pieces
            piezas tons tonnes toneladas kg sales ventas vendas ventes umsatz revenue orders pedidos
            commandes shipments afzet
        """),
        _words("unitdemand unitsales annualunitsales unitvolume"),
        NOT_DEMAND,
    ),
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
        """) + _SUPPLIERS,
    ),
    "town": Role(
        "Town", TOWN, ("place", "lugar", "lieu"), (*POSTCODE, *ID, *_ENDS_IN_CITY, "population")
    ),
    "state": Role("State", STATE, unless=("id",)),
    "country": Role("Country", COUNTRY),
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
            monthlyfixedcost fixedcostperyear fixedcostpermonth costofijoanual costofijomensual
        """),
        (*CALENDAR, *_PER_UNIT, *_FLOOR_SPACE, *_words("hours days weeks term end expiry status")),
    ),
    "from": Role("From", _words("from origin source origen origem origine von desde"), ("de",)),
    "to": Role("To", _words("to destination destino nach ziel hasta vers"), ("a", "para")),
    "km": Role(
        "Km",
        _words("km distance distancia entfernung distanz kilometers kilometres miles"),
        unless=("uom", "unit", *MONEY),
    ),
    "minutes": Role("Minutes", (*MINUTES, *HOURS, *SECONDS), unless=(*MONEY, "km")),
}  # fmt: skip

_WHOLE, _WORD, _GLUED = 3, 2, 1


@lru_cache(maxsize=8192)
def header_words(header: str) -> tuple[str, ...]:
    """`storeName2` is `store`, `name`, `2`."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header[:200].replace("#", " number "))
    words = fold(spaced).split()
    return tuple(
        part
        for word in words
        for part in ([word] if word in (*PROJECTED, "m2") else re.findall(r"\d+|\D+", word))
    )


def mentions(header: str, words: tuple[str, ...]) -> bool:
    own = header_words(header)
    return "".join(own) in words or any(word in words for word in own)


@lru_cache(maxsize=65536)
def score(header: str, role: str) -> float:
    """How surely a header names a role: 0 for not at all, and up to 4."""
    known = ROLES[role]
    own = header_words(header)
    joined = "".join(own)
    if joined in known.alone:
        return _WORD + 0.5 - known.alone.index(joined) / 1_000
    if not joined or mentions(header, known.unless):
        return 0.0
    for rank, word in enumerate(known.words):
        bonus = 0.4 - rank / 1_000
        before, found, after = joined.rpartition(word)
        rest = before + after
        if found and (not rest or (role in ("id", "name") and rest.removesuffix("s") in PLACE)):
            return _WHOLE + bonus + (0.5 if not rest else 0)
        if found and (word in own):
            return _WORD + bonus
    for rank, word in enumerate(known.words):
        if len(word) >= 4 and word not in ("long", "land", "lange") and joined.endswith(word):
            glued_veto = any(len(veto) > 3 and veto in joined for veto in known.unless)
            return 0.0 if glued_veto else _GLUED + 0.4 - rank / 1_000
    return 0.0


def names_a_role(header: str) -> bool:
    return any(score(header, role) >= _WORD for role in ROLES) or mentions(header, POSTCODE)

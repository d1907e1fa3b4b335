import pytest

from carpool.sites.columns.address_columns import AddressColumns
from carpool.sites.table import RawRow, RawTable


@pytest.mark.parametrize(
    ("headers", "cells", "text"),
    [
        ("Address Line;City/Town;ZIP Code", "1 Elm St;Boston;02113", "1 Elm St, 02113 Boston"),
        ("Address 1&2 (Billing);Address 1&2 (Shipping)", "9 Oak St;1 Elm St", "1 Elm St"),
        ("Shipping Street;Shipping Address1", "1 Elm St, Apt 2;1 Elm St", "1 Elm St"),
        ("Addr 1;Addr 2;Addr 3", "Rose Farm;Unit 2;12 Mill Lane", "Rose Farm, Unit 2, 12 Mill Lane"),
        ("Dirección completa* Requerida", "Mayor 1", "Mayor 1"),
        ("Calle;No. Ext.;No. Int.", "Reforma;12;3", "Reforma 12"),
        ("N°;Type de voie;Nom de la voie;Numéro de voie", "7;rue;Hugo;12", "rue Hugo 12"),
        ("House no;Street name;Street type", "12;Mill;Lane", "Mill Lane 12"),
        ("Straatnaam;Huisnr.;Toev.;Plaatsnaam", "Kerkstraat;12;A;Ede", "Kerkstraat 12A, Ede"),
    ],
)
def test_an_address_is_put_together_from_its_columns(headers, cells, text):
    row = RawRow(2, tuple(cells.split(";")))
    assert AddressColumns(RawTable(tuple(headers.split(";")), (row,)), {}).address(row).text == text

"""Two competitors' files. Every text of the dairy's has "zz" in it, and no text of the app does."""

from tests.osm_builder import lat_lon

PASSWORD = "coordinator's own"
COORDINATOR = {"authorization": f"Bearer {PASSWORD}"}
BAKERY, DAIRY = "Bakery", "Mozzarella"


def table(header, *rows):
    """The last two cells of a row are metres east and north."""
    lines = [",".join(map(str, (*row[:-2], *lat_lon(*row[-2:])))) for row in rows]
    return "\n".join([f"{header},lat,lon", *lines]).encode()


BAKERY_ORDERS = table(
    "name,role,load_pallets,needs",
    ("Oven", "pickup", "", "", 100, 0),
    ("Cafe", "delivery", 2, "", 900, 0),
    ("Hotel", "delivery", 3, "", 500, 200),
)
DAIRY_ORDERS = table(
    "site_id,name,role,load_pallets,phone",
    ("zz1", "Fizz creamery", "pickup", "", "zz-555", 700, 200),
    ("zz2", "Pizzeria", "delivery", 4, "zz-556", 300, 0),
)
DAIRY_TRUCKS = table("truck,capacity_pallets,cost_per_km,driver", ("Buzzard", 17, 2, "Lizzy", 700, 400))


def bearer(token):
    return {"authorization": f"Bearer {token}"}


def open_round(client, *companies):
    """Its id, and the headers of each company."""
    answer = client.post("/api/rounds", json={"companies": companies or [BAKERY, DAIRY]}, headers=COORDINATOR)
    assert answer.status_code == 201, answer.text
    return answer.json()["id"], *(bearer(each["token"]) for each in answer.json()["invitations"])


def send(client, company, orders, trucks=None, name="orders.csv", **fields):
    files = {"files": (name, orders)} | ({"fleet": ("trucks.csv", trucks)} if trucks else {})
    return client.put("/api/invitation/files", files=files, data=fields, headers=company)

import pandas as pd
import pytest

from schemas.errors import InputError
from tests.tasks.evaluate.street import DATE, breaches, figures, place, truck

HEADER = "district,vehicle_id,vehicle_type,seq,location_id"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("district,vehicle_id,vehicle_type,location_id\nnorth,T,truck,a", "seq"),
        (HEADER, "no routes|no rows|empty"),
        (f"{HEADER}\nnorth,T,truck,1,a\nnorth,,truck,2,b", "row 3: vehicle_id is blank"),
        (f"{HEADER}\nnorht,T,truck,1,a", "row 2: no site is in the district 'norht'; did you mean 'north'"),
        (f"{HEADER}\nnorth,T,truk,1,a", "row 2: the config has no vehicle type 'truk'; did you mean 'truck'"),
        (f"{HEADER}\nnorth,T,truck,first,a", "row 2"),
        (f"{HEADER}\nnorth,T,truck,1,a\nnorth,T,truck,1,b", "rows 2 and 3: truck 'T' has seq 1 twice"),
        (f"{HEADER}\nnorth,T,truck,1,a\nnorth,T,van,2,b", "rows 2 and 3: truck 'T' is of type 'truck' and 'van'"),
        (f"{HEADER}\nnorth,T,truck,1,Main Street", "visits no site of the registry"),
        (f"{HEADER},stream\nnorth,T,truck,1,a,paper", "names the stream 'paper'"),
        (f"{HEADER},date\nnorth,T,truck,1,a,2020-01-01\nnorth,T,truck,1,a,2020-01-02", "none on 2020-03-02"),
        (f"{HEADER},date\nnorth,T,truck,1,a,2/3/2020\nnorth,T,truck,1,a,3/3/2020", "row 2: date is '2/3/2020'"),
    ],
)
def test_a_fault_in_the_file_is_explained(street, text, message):
    street.configure(vehicles=[truck(), truck("van")])
    street.routes.write_text(text + "\n")
    with pytest.raises(InputError, match=message):
        street.evaluate()


def test_rows_are_driven_by_seq_as_a_number_and_of_the_chosen_day(street):
    rows = [("c", 10, DATE), ("a", 2, DATE), ("b", 9.5, DATE), ("idle", 1, "2020-03-03")]
    lines = [f"north,T,truck,{seq},{name},{date}" for name, seq, date in rows]
    street.routes.write_text("\n".join([f"{HEADER},date", *lines]))
    evaluation = street.evaluate()
    assert (breaches(evaluation), figures(evaluation, "km")) == ([], [(14,)])


def test_a_stops_file_of_another_day_gets_the_weights_of_this_one(street):
    pd.read_parquet(street.publish()).assign(date="2020-02-24").to_csv(street.routes, index=False)
    street.weigh(x=2, y=3)
    assert figures(street.evaluate(districts=["01"]), "district", "tonnes", "breaches") == [("01", 5, 0)]


def test_a_station_on_the_depot_may_share_its_id(street):
    street.configure(stations=[place("yard")])
    evaluation = street.evaluate("yard a yard b c yard")
    assert (breaches(evaluation), figures(evaluation, "km", "trips", "tips_placed")) == ([], [(8, 2, 0)])


def test_the_stream_follows_from_the_type_or_the_sites(street):
    street.weigh(glass={"a": 1})
    street.configure(vehicles=[truck(), truck("crane", streams=["glass"])])
    evaluation = street.evaluate("a b c", ("north", "crane", "a"))
    assert figures(evaluation, "stream", "tonnes", "breaches") == [("glass", 1, 0), ("rest", 12, 0)]
    with pytest.raises(InputError, match="could be collecting glass or rest; add a column stream"):
        street.evaluate("a")

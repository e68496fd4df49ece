"""The styles that QGIS finds in a GeoPackage's table `layer_styles`, and applies on opening it: a colour per truck."""

import colorsys
from collections.abc import Callable, Sequence
from xml.etree.ElementTree import Element, SubElement, tostring

import pyarrow as pa

TRUCK_COLUMNS = ("district", "stream", "vehicle_id")
TRUCK_EXPRESSION = """"district" || ' / ' || "stream" || ' / ' || "vehicle_id\""""
GOLDEN_ANGLE_TURNS = 0.381966  # however many hues are taken, the next lies far from the last few


def layer_styles(trips: pa.Table, has_passes: bool = False) -> pa.Table:
    symbols = {"trips": _line, "stops": _marker} | ({"passes": _pass} if has_passes else {})
    trucks = sorted({" / ".join(row.values()) for row in trips.select(TRUCK_COLUMNS).to_pylist()})
    return pa.Table.from_pylist(
        [
            {
                "f_table_catalog": "",
                "f_table_schema": "",
                "f_table_name": layer,
                "f_geometry_column": "geom",
                "styleName": "by truck",
                "styleQML": _style(trucks, symbol),
                "styleSLD": "",
                "useAsDefault": True,
                "description": "A colour for each truck",
                "owner": "",
                "ui": "",
            }
            for layer, symbol in symbols.items()
        ]
    ).append_column("update_time", pa.nulls(len(symbols), pa.timestamp("ms", tz="UTC")))


def _style(trucks: Sequence[str], symbol: Callable[[str, str], Element]) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="categorizedSymbol", attr=TRUCK_EXPRESSION)
    categories, symbols = SubElement(renderer, "categories"), SubElement(renderer, "symbols")
    for number, truck in enumerate(trucks):
        SubElement(categories, "category", value=truck, label=truck, symbol=str(number), render="true")
        symbols.append(symbol(str(number), _colour(number)))
    return tostring(root, encoding="unicode")


def _line(name: str, colour: str) -> Element:
    return _symbol(name, "line", "SimpleLine", line_color=colour, line_width="0.5", joinstyle="round")


def _pass(name: str, colour: str) -> Element:
    """Bold where it lifts and dashed where it drives through, with an arrow in the middle."""
    symbol = _line(name, colour)
    by_activity = {"outlineWidth": ("1.1", "0.3"), "outlineStyle": ("'solid'", "'dash'")}
    defined = SubElement(SubElement(symbol[0], "data_defined_properties"), "Option", type="Map")
    properties = SubElement(defined, "Option", type="Map", name="properties")
    for option, (lifting, driving) in by_activity.items():
        rule = SubElement(properties, "Option", type="Map", name=option)
        expression = f"""if("activity" = 'lifting', {lifting}, {driving})"""
        SubElement(rule, "Option", type="bool", name="active", value="true")
        SubElement(rule, "Option", type="QString", name="expression", value=expression)
        SubElement(rule, "Option", type="int", name="type", value="3")
    arrows = _symbol(name, "line", "MarkerLine", placement="CentralPoint", rotate="1")[0]
    head = _symbol(f"@{name}@1", "marker", "SimpleMarker", color=colour, size="3", outline_style="no")
    SubElement(head[0][0], "Option", name="name", value="filled_arrowhead", type="QString")
    arrows.append(head)
    symbol.append(arrows)
    return symbol


def _marker(name: str, colour: str) -> Element:
    return _symbol(name, "marker", "SimpleMarker", color=colour, size="1.8", outline_color="255,255,255,255")


def _symbol(name: str, kind: str, painter: str, **options: str) -> Element:
    symbol = Element("symbol", name=name, type=kind, alpha="1")
    settings = SubElement(SubElement(symbol, "layer", {"class": painter, "enabled": "1"}), "Option", type="Map")
    for option, value in options.items():
        SubElement(settings, "Option", name=option, value=value, type="QString")
    return symbol


def _colour(number: int) -> str:
    channels = colorsys.hls_to_rgb((0.58 + number * GOLDEN_ANGLE_TURNS) % 1, (0.42, 0.32, 0.52)[number % 3], 0.75)
    return ",".join(str(round(255 * channel)) for channel in (*channels, 1))

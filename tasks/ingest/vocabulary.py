"""Words that tell what a column is about. None chooses a column alone: the values must agree."""

import re
import unicodedata

from tasks.ingest.values.text import words_of


class Words:
    """Stems, separated by spaces, that may stand anywhere in a text. `<` and `>` mark a word's start and end."""

    def __init__(self, stems: str) -> None:
        plain = "".join(char for char in unicodedata.normalize("NFKD", stems) if not unicodedata.combining(char))
        self._pattern = re.compile("|".join(re.sub("[<>]", r"\\b", stem).replace("_", " ?") for stem in plain.split()))

    def __call__(self, text: str) -> bool:
        return bool(self._pattern.search(" ".join(words_of(text[:200]))))


SITE = Words(
    "<site locat <stop> <point> <punt[oi] <ponto punkt cluster <place> stelle platz standort plaats emplacement "
    "ubicacion <sitio <lieu <lugar <local> postazion <isola ecoponto lokaliz stanovi <plats <sted> <kohde "
    "площадк точка 站点 站點 点位 收集点 集積所 地点 場所 장소"
)
ADDRESS = Words("addres adres anschrift direccion indirizzo morada street strasse адрес 地址 住所")
BIN = Words("contain conten <bin> behalter <bac> <bak> cassonett pojemnik контейнер 桶")
ID = Words("id> <ref <code <cod> codigo codice <kod <no> <nr> <num <key> kennung номер код 编号 編號 番号 번호")
# Numbers that may equal a site's id by chance.
NO_SITE = Words(
    "truck vehic vehík veicol fahrzeug <lkw <kfz <wagen voertuig camion camiao pojazd driver fahrer chauffeur "
    "conductor crew <route <ruta <tour <round <trip <shift schicht <count> <lifts <bins <containers anzahl aantal "
    "<qty quantit cantidad menge ilosc <week <month <year <day> <hour ticket schein <bon> <seq <row> <line> <lfd "
    "district bezirk <zone <ward <type> status scale waage 车 車 addres adres <house <haus phone telef <zip <post <plz"
)
# What is measured or counted at a visit, other than the weight.
MEASURE = Words(
    "<fill <full(stand|grad|ness) vulgraad vulling remplissage llenado <level <nivel <niveau <pct percent prozent "
    "<volum <temp> temperat <minut <mins?> <secs?> <seconds duration dauer <km> <miles distan odomet <axles "
    "leerungen ledigingen <visits?> <order> reihenfolge volgorde <rank priorit <score batter"
)
GROSS = Words("gross> brut <lordo <gvw <laden> <loaded> gesamtgewicht vollgewicht брутто 毛重 総重量 总重 총중량")
TARE = Words(
    "<tar[ae]> <tarra <taara <tara leer(gewicht|>) <leeg <empty unladen <vide> <vacio <тара 皮重 風袋 空車 공차"
)
NET = Words("<net(t?[oe]|t)?> <netto payload <liquido nutzlast ladung lading нетто 净重 淨重 正味 실중량")
NO_LOAD = Words("capa kapa max <min> limit target budget <soll average <avg <mean> cumul kumul <ytd <co2 <fuel diesel")
MONEY = Words(
    "price preis prijs <prix precio prezzo preco <pris <cen[ay]> hinta цена <cost[eos]?s?> kosten koszt <cout <custo "
    "<fees?> <charges?> gebuhr entgelt tari[fe] <rate> stawka <tax betrag bedrag montant <importe?o?> kwota wartosc "
    "стоимость сумма <eur(os?)?> <usd <gbp <chf <pln <zl> <czk <kc> <sek> <nok> <dkk <kr> рубл <yen> "
    "<levy <levies <toll fiyat <ucret <tutar <harga <biaya <taksa <maksu <avgift <gebyr <sazba "
    "价 價 価 金额 金額 料金 费 円 元 금액 단가"
)
VAT = Words("<vat> <mwst <ust> <btw <tva> <iva> <moms <dph <ндс")
WEIGHT = Words(
    "weig <wt> <wgt gewicht gewog poids <pes[oi] <mas[as] <waga vikt <vekt <vaegt <paino hmotnost tomeg tonnage "
    "<load <вес <масса 重 무게 중량"
)
QUANTITY = Words("quantit <qty <amount> <value> menge hoeveelheid cantidad ilosc mnozstv <mangd количество 数量")
STREAM = Words(
    "stream> fra[ck]+[tcj] frazion <fracao waste_(type|kind|cat|code|class) type_of_waste abfall(art|sorte|schl) "
    "afval(soort|stroom|type) residuo dechet rifiut odpad avfall affald jatelaji отход <ewc <avv <eural <cer> <ler> "
    "垃圾[类種种] ごみ種 品目 폐기물"
)
GOODS = Words("materia materiau matiere produ[ck]t commodity arti[ck]el <sorte <stoff <flux> 种类 種類 品名")
# Bins are made of plastic and metal too, so those alone prove nothing.
WASTE = Words(
    "glas <verre vidrio <vidro <vetro szklo <sklo <lasi> стекло 玻璃 びん paper papier papel <carta papp papir "
    "<ppk> karton carton cardboard бумага 纸 紙 organ <bio <gft <food <green_waste garden compost <umido 厨余 "
    "<rest(o|m|a|>) residual refuse <general <mixed <msw> garbage trash <omr?> ordures indifferen indiferen "
    "zmieszane 可燃 不燃 其他垃圾 recycl recicl 可回收 資源 packag verpack "
    "<lvp> <pmd> envases emballage embalage imballagg textil "
    r"^(15|17|19|20)_[01]\d_\d\d$"
)
BIN_MATERIAL = Words("plast kunststoff tworzyw metal <steel <cans?> <wood <holz пластик 塑料 プラ")
NO_STREAM = Words("destina facility anlage custom kunde client remark <note comment bemerk opmerk observa")
VOID = Words("^(void(ed)?|cancell?ed|deleted|storno|storniert|geannuleerd|annulee?|anulad[oa]|annullat[oa]|作废|取消)$")
PERIOD = Words(
    "^((billing|report(ing)?|fiscal|financial|calendar|collection|service|iso|abrechnungs|berichts|kalender)_)?"
    "(month|monat|maand|mois|mes|mese|miesiac|mesic|manad|maned|kuukausi|honap|ay|bulan|месяц|月[份度]?|年月"
    "|week|woche|kw|semaine|semana|settimana|tydzien|tyden|vecka|u[gk]e|viikko|hafta|неделя|周|週|weekday|day_of_week"
    "|quarter|quartal|kwartaal|trimestre|квартал|季度|year|jahr|jaar|annee|ano|anno|rok|vuosi|tahun|год|年[度份]?"
    "|period[eo]?|zeitraum|okres|obdobi|период)(_(no|nr|num|number|nummer|name))?$"
)
YEAR = Words("^(year|jahr|jaar|annee|ano|anno|rok|год|年)$")
MONTH = Words("^(month|monat|maand|mois|mes|mese|miesiac|месяц|月)$")
DAY = Words("^(day|tag|dag|jour|dia|giorno|dzien|день|日)$")

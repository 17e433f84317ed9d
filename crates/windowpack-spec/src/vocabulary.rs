//! The words that head columns and label totals. Case, accents and punctuation do not matter.

use Strength::{Second, Strong, Weak};
use windowpack_units::Dimension::{self, Bytes, Length, Time, Weight};

use crate::role::Role::{self, Count, Group, Name, Penalty, Size, Trim, Unit};

/// How surely a word names its role.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Strength {
    /// Also among other words, as in "num_tokens".
    Strong,
    /// The same, but it gives way to a strong one: length beats width.
    Second,
    /// Only alone, or beside a unit or [`FILLERS`], and only where the cells bear it out.
    Weak,
}

/// Among names, an earlier word is preferred.
pub const HEADERS: [(Role, Strength, &str); 12] = [
    (Size, Strong, "size length weight bytes tokens len volume duration filesize lgth lngth"),
    (
        Size,
        Strong,
        "länge laenge größe groesse gewicht dauer longueur taille poids durée longitud largo tamaño peso \
         duración lunghezza dimensione durata comprimento tamanho duração lengte grootte duur längd \
         længde lengde storlek størrelse vikt vægt vekt pituus paino kesto długość rozmiar waga délka \
         dĺžka velikost hmotnost hossz hosszúság méret lungime dužina duljina dolžina uzunluk ağırlık \
         μήκος βάρος длина размер вес длительность довжина розмір вага дължина \
         長さ 寸法 切断長 サイズ 重量 重さ 长度 長度 尺寸 大小 时长 길이 크기 무게 중량",
    ),
    (
        Size,
        Second,
        "width breite largeur ancho larghezza largura breedte bredd bredde leveys szerokość šířka \
         szélesség lăţime genişlik ширина 幅 宽度 寬度 宽 폭 너비",
    ),
    (
        Size,
        Weak,
        "l lg lng long lung lungh compr dł дл 长 長 maß zuschnitt mass time timing runtime elapsed playtime \
         zeit temps tiempo время 時間 时间 시간 input_ids token_ids seqlen",
    ),
    (
        Count,
        Strong,
        "count qty quantity demand copies pieces pcs frequency multiplicity quantities replicas",
    ),
    (
        Count,
        Weak,
        "q'ty qnty qnt quan quant pc pce no_off no_req num_off anzahl anz menge stück stueck stückzahl \
         stk stck st quantité qté qtité nombre nb nbre cantidad cant cdad uds unidades piezas pzas pzs \
         quantità q.tà pezzi pz quantidade qtd qtde peças aantal stuks antal antall styck kpl määrä lkm \
         kappalemäärä ilość liczba szt sztuk počet množství ks kusů darab db mennyiség cantitate buc \
         količina kom adet miktar ποσότητα τεμ количество кол-во кол к-во шт штук кількість к-сть брой \
         数量 數量 個数 个数 個數 本数 枚数 員数 件数 根数 支数 数 수량 개수 갯수",
    ),
    (Penalty, Strong, "penalty penalties rejection reject"),
    (
        Group,
        Weak,
        "material profile mat'l werkstoff matériau matière materiale materiaal materiał materiál \
         materiaali anyag malzeme υλικό материал матеріал profil perfil profilo profiel profiili \
         профиль профіль 材料 材質 材质 型材 재질 재료",
    ),
    (Name, Strong, "name label id item part file filename path description sku"),
    (
        Name,
        Weak,
        "title bezeichnung benennung teil bauteil nom désignation nombre descripción nome descrizione \
         naam omschrijving namn navn nimi nazwa název név наименование название назва 名称 名前 品名 部材 이름 품명",
    ),
    (
        Unit,
        Weak,
        "unit uom einheit unité unidad unità unidade eenheid enhet jednostka ед.изм единица 単位 单位 단위",
    ),
    (Penalty, Weak, "strafe pénalité penalización"),
];

/// In a table of bins these come first. They count among other words too, as in "unit price".
pub const BIN_HEADERS: [(Role, &str); 4] = [
    (Group, "group gruppe groupe grupo gruppo groep группа"),
    (
        Penalty,
        "cost price preis kosten einzelpreis stückpreis prix coût precio coste costo prezzo preço custo \
         prijs pris hinta cena koszt ár preț fiyat τιμή цена стоимость ціна 価格 単価 值段 单价 單價 价格 價格 \
         가격 단가 meterpreis meterprijs meterpris",
    ),
    (
        Trim,
        "trim endtrim anschnitt kappschnitt besäumung affranchissement despunte refile intestatura торцовка",
    ),
    (
        Size,
        "capacity payload kapazität nutzlast capacité capacidad capacità capacidade capaciteit kapacitet \
         pojemność kapacita ёмкость вместимость 容量 용량",
    ),
];
/// A bar with one of these in its name was cut before.
pub const OFFCUTS: &str = "offcut cutoff remnant remainder leftover drop scrap rest reststück reststuk restlänge \
     chute retal retazo sobra sfrido остаток обрезок 端材 余料";
/// These head the unit that a cost is for.
pub const PRICE_BASES: &str = "per basis price priced pricing cost preiseinheit pe";
/// A cost for one of these is for an area or a volume, which no length gives.
pub const AREAS: &str = "m2 qm sqm sq sqft sf ft2 square bf bdft fbm";
/// These head the cost of a bin only beside a currency or a rate.
pub const FEES: &str = "rate fee fare tariff charge rent hourly daily monthly";
/// These head a count of bins only alone, or beside a word for counts.
pub const IN_STOCK: &str = "stock in_stock on_hand available avail inventory supply left bestand \
     lagerbestand vorrat verfügbar disponible disponibile existencias estoque voorraad stan остаток наличие \
     在庫 在庫数 库存 庫存 재고";
/// A count of bins that has no limit, in lower case.
pub const UNLIMITED: [&str; 11] = [
    "",
    "unlimited",
    "no limit",
    "any",
    "inf",
    "infinite",
    "infinity",
    "∞",
    "*",
    "-1",
    "unbegrenzt",
];

/// A price that says that a kind of bin is not on offer, in lower case.
pub const UNAVAILABLE: [&str; 12] = [
    "unavailable",
    "not available",
    "n/a",
    "#n/a",
    "na",
    "out of stock",
    "sold out",
    "discontinued",
    "nicht verfügbar",
    "nicht lieferbar",
    "indisponible",
    "no disponible",
];
/// These head what tells one vehicle from all others.
pub const PLATES: &str = "plate registration reg rego vrn vin kennzeichen immatriculation matricula placa targa kenteken rejestracja госномер 车牌 车牌号";
pub const IDS: &str = "id no nr number tag serial";
pub const VEHICLES: &str =
    "vehicle truck lorry van trailer fleet fahrzeug lkw camion vehiculo veiculo vehicule";
/// With one of these, a header is about kinds and not single things.
pub const KINDS: &str = "type kind class model category typ tipo";
/// A row with one of these is a shipment, whose weight is that of all its pieces.
pub const SHIPMENTS: &str = "consignment shipment waybill awb gross gw brutto 毛重 sendung";
/// With a number, these start the footer of a printed page.
pub const FOOTERS: &str = "page seite pagina strona страница стр printed gedruckt generated";

/// Words that may stand beside a weak one.
pub const FILLERS: [(Role, &str); 4] = [
    (Size, "in en de of run"),
    (
        Count,
        "de of di der da in во teile required req reqd needed total totale gesamt necessaria necesaria necessaire requerida richiesta requise benötigte pedida pecas piezas",
    ),
    (Group, "type typ grade name code id art sorte kind de of"),
    (Unit, "of measure"),
];

/// Beside a word for sizes, these head size times count, which is no item's size.
pub const TOTALS_OF: &str = "total totale totaal gesamt общая 总 總 総 合計 총";

/// Sizes under these may be given as lists, which count by their length.
pub const LISTS: &str = "tokens input_ids token_ids";

/// A number under a header of just these words is the length of the tokens beside it.
pub const TOKEN_COUNTS: &str = "length len token seq sequence seqlen num n count total input";

/// What sizes under these words may measure.
pub const MEASURES: [(&str, &[Dimension]); 5] = [
    (
        "duration dauer durée duración durata time timing runtime elapsed playtime zeit temps",
        &[Time],
    ),
    ("byte filesize", &[Bytes]),
    ("weight mass gewicht poids peso вес 重量", &[Weight]),
    ("width breite largeur ancho larghezza largura ширина 幅", &[Length]),
    (
        "length lgth länge laenge longueur longitud largo lunghezza comprimento длина 長さ 长度",
        &[Length, Time],
    ),
];
/// The usual resources, each with the words that mean it.
pub const RESOURCES: [(&str, &str); 5] = [
    (
        "weight",
        "weight mass payload gewicht nutzlast poids peso вес 重量 载重 gw nw 毛重 净重 淨重 bruttogewicht nettogewicht",
    ),
    ("volume", "volume vol cube cubage volumen volym объём объем 体积 体積 容积 容積"),
    ("cpu", "cpu vcpu core processor"),
    ("memory", "memory mem ram"),
    ("gpu", "gpu accelerator"),
];

/// Of two columns for one resource, that with one of these is not what a bin must hold.
pub const LESSER: &str = "limit net nett netto nettogewicht nw neto 净重 淨重";
/// These stand in a header's brackets, and are no units.
pub const NO_UNITS: &str = "each ea net gross netto brutto approx est estimated avg average mean median max min \
     actual nominal cut finished final overall raw req reqd used new old sum out all required optional total per unit pcs px x y z";

/// These words beside the name of a resource leave it the same.
pub const BESIDE_RESOURCES: &str = "resource capacity load cargo space carrying max maximum limit request num number count of per in";

/// With one of these in a header, the rows are data or jobs, and no goods.
pub const DATA: &str = "token seq seqlen sequence sample path file filename url test spec text";

/// These words can count anything. The word beside them says whether that is copies or contents.
pub const TALLIES: &str = "count frequency demand no nr num number n nb";
/// What is counted in copies of a row.
pub const PIECES: &str = "piece pc part item copy unit cut bar roll reel coil board stick plank order \
     ordered total required req needed customer daily weekly monthly repeat repetition replica instance run";
/// What is counted within a row.
pub const CONTENTS: &str = "word page record row line char character image frame column field chunk \
     sentence paragraph message turn view download hole bend pin layer ply tooth retry error failure";

/// Beside a word for sizes, these head the size of the bins.
pub const OF_BINS: &str = "stock capacity max raw master";
/// Whole numbers under these are no copies.
pub const PROPERTIES: &str = "deadline angle degree mitre miter winkel price cost value profit rate preis year \
     month day week priority rank level floor code index idx pos position mark grade class category type \
     version score age shape seq step bin area batch lot shard zone";
/// These say where a row is, and are never sizes or limits.
pub const COORDINATES: &str = "lat lon lng latitude longitude xcoord ycoord coord";
/// Numbers that count up under these number the rows.
pub const ROW_NUMBERS: &str = "no nr n num number pos position index idx row line unnamed";
/// Pieces that differ in one of these cannot be cut from one bar.
pub const DIMENSIONS: &str = "varilla bitola calibre thickness thick thk height depth diameter diam dia ø od gauge dicke stärke höhe \
     durchmesser épaisseur hauteur diamètre espesor grosor alto diámetro spessore espessura dikte grubość \
     średnica толщина высота диаметр 厚さ 厚み 厚度 直径 径 두께";
/// These head cross-sections, where the cells bear that out.
pub const SECTIONS: &str =
    "section querschnitt sección sezione seção secção przekrój сечение 断面 截面 규격 规格";
/// How the names of rolled sections start, as in `IPE 200`.
pub const ROLLED: &str = "ipe ipn hea heb hem he upn upe unp ub uc pfc chs shs rhs dn ø ⌀ φ";
/// The same for reinforcing bars, as in `H25`. Ids look alike, so the diameter must be a usual one too.
pub const REBAR: (&str, [u32; 15]) =
    ("h t y r d n", [6, 8, 10, 12, 13, 14, 16, 19, 20, 22, 24, 25, 28, 32, 40]);
/// These suggest groups even among data or jobs.
pub const PARTITIONS: &str = "group partition gruppe groupe grupo";
/// Repeated words under these keep nothing apart.
pub const REMARKS: &str = "note comment remark by priority memo status state date due created updated modified member mark piece component \
     element assembly bemerkung notiz hinweis kommentar \
     remarque commentaire nota observaciones примечание 備考 备注 비고";

/// The values of a switch, on and off.
pub const YES_NO: [&str; 2] = [
    "true yes y on ja oui sí sim tak да wahr vrai x ✓ ✔ 是",
    "false no n off nein nee non não nie нет falsch faux 否",
];
/// The headers of a switch that takes a row in, and of one that leaves it out.
pub const SWITCHES: [&str; 2] = [
    "enabled enable available stock active include included use used selected select keep valid aktiv actif activo",
    "disabled skip skipped exclude excluded ignore ignored done deleted removed cancelled canceled",
];

/// The headers that speak of a placement rule, each with the doubt that it raises.
pub const PLACEMENT_HEADERS: [(Role, &str, &str); 3] = [
    (
        Role::Apart,
        "apart anti antiaffinity incompatible conflict segregate",
        "May no two [items] with one label share a [bin]? They now can.",
    ),
    (
        Role::Together,
        "together affinity colocate",
        "Must [items] with one label share a [bin]? They are now split freely.",
    ),
    (
        Role::Pin,
        "pin pinned",
        "Is it the [bin] that each [item] must go to? Any [bin] is now used.",
    ),
];
/// With one of these, the header of a rule speaks of other rows.
pub const PARTNERS: &str = "with from conflict incompatible not avoid never mit avec con";
/// What people write in a cell to say that it has no value.
pub const PLACEHOLDERS: [&str; 9] =
    ["-", "n/a", "na", "#n/a", "nan", "none", "null", "no", "false"];

/// The labels of rows that sum others, in lower case.
#[rustfmt::skip]
pub const TOTAL_LABELS: [&str; 26] = [
    "total", "totals", "grand total", "subtotal", "sub-total", "sub total", "sum", "summe", "gesamt",
    "gesamtsumme", "insgesamt", "totaal", "totale", "totalt", "somme", "razem", "celkem", "итого",
    "всего", "合計", "合计", "总计", "總計", "小計", "小计", "합계",
];
/// What the plans of other programs call a bin, and the words that may stand beside that.
pub const BINS: &str = "bin bar board stick beam load truck lorry van vehicle trailer container pallet box carton crate route \
    node nodename host machine server vm worker runner shard batch bundle disc disk volume pack \
    stange fahrzeug lkw behälter palette barre camion conteneur barra caja vehiculo vehículo";
pub const BESIDE_BINS: &str = "no nr num number id name index assigned to spec";

"""The words that headings, titles and cells are made of, by what they mean.

Case and accents do not count. A word that ends in ``*`` is a stem: it also counts inside a longer word.
Words only suggest a role. Units and content confirm it, or stand in where no word is known.
"""

#: Each meaning's words.
WORDS = {
    # Components
    "bus": """bus busi buses busses busbar* node nodes nodal vertex substation* station stations terminal junction
        site location place town city knoten* sammelschiene* umspannwerk* standort ort noeud* barre barres poste
        sommet barra* nodo nodos nodi nudo nudos subesta* sbarra knoop* knooppunt* wezel wezla wezly szyna uzel uzlu
        nod noden knutepunkt solmu bara baralar dugum simpul gardu nut узел узл* шина шины вузол вузл* подстанц*
        ζυγ* κομβ* 节点 節點 结点 母线 母線 ノード 모선 노드 باس شین قضيب عقدة""",
    "line": """line lines branch* edge edges link links arc arcs cable cables feeder* corridor* section element tieline*
        connection* br leitung* zweig* kante kanten ligne* linea lineas linee linha* rama ramas ramo ramos tramo trecho
        lijn* tak linia linie galaz vedeni ledning* linje* johto hat hatlar saluran cabang ветв* линия линии ліні* гілк*
        γραμμ* 线路 線路 支路 送電線 ブランチ 선로 خط route verbinding* verbindung* liaison* ligacao enlace ouvrage*""",
    "transformer": """transformer* transformator* transformat* transformador* trasformator* trafo* xfmr xfmrs xfrm xfrmr
        трансформатор* 变压器 變壓器 変圧器 변압기""",
    "generation": """gen gens sgen generat* generac* generaz* generad* genere* gerac* gerad* produc* produk* produz*
        produit* supply supplied output dispatch* infeed plant plants machine* erzeug* einspeis* kraftwerk* centrale*
        centrales usina* opwek* wytwarz* vyroba tuotanto uretim pembangkit* termeles phat генер* выработ* παραγωγ*
        发电 發電 発電 发电机 发电量 発電機 出力 电源 机组 발전 발전기 발전량 تولید توليد generow* erzeugt* opgewekt
        betaplal* groupe groupes gruppi""",
    "load": """load loads demand* consum* consom* withdraw* offtake sink customer* last lasten verbrauch* bedarf
        nachfrage entnahme charge charges carga cargas carico carichi domanda belasting verbruik vraag obciaz*
        odbior* pobor zatizeni spotreba forbruk* forbrug belastning kulutus kuorma yuk tuketim beban fogyasztas tai
        нагруз* нагр потреб* навантаж* φορτι* 负荷 負荷 负载 負載 用电 需要 需求 부하 수요 بار حمل dem assorb*
        absorb* odbier* afname terhel* odber* prelievo""",
    "technology": "wind solar hydro nuclear coal gas thermal biomass oil kohle",
    "shunt": "shunt shunts sh charging ground earth half magnet* quer* capacitor* 对地 充电 bcap",
    "dc": "dc hvdc hgu converter* dcline* 直流",
    # The ends of a line
    "from": """from fr frm fbus fb sb nl send* start* source src origin* begin* head upstream parent von anfang*
        depart debut desde origen origem inici* envio emisor partenza van od fran fra dari awal baslangic начал* нач
        от почат* απο 首端 首 起点 起始 始端 起 送端 送电端 시작 송전단 gonderici poczat*""",
    "to": """to tbus tb eb receiv* target dest destin* tail downstream child finish nach bis zu ziel* ende vers
        arrivee extremite hasta hacia para final fin fim llegada recep* arrivo naar till til ke akhir tujuan bitis
        конец конц* кон до кінец* προς 末端 末 终点 终止 終点 終端 终端 受端 끝 도착 수전단 dst recv alici koncow*""",
    "end": "end ends side",
    "high": "hv primary os prim oberspannung*",
    "low": "lv secondary us sec unterspannung*",
    # What a column holds
    "id": """id ids uid uuid idx index no nr num number numero nummer numer nomor code codigo kod kode key ident*
        objectid fid gid oid globalid guid serial sl sr номер 编号 編號 序号 号 號 番号 번호""",
    "name": """name names label bezeichnung nom nombre nome naam nazwa navn namn nimi nama имя назв* наименов* 名称
        名 이름""",
    "type": "type types typ kind class tipo tip tipe art jenis rodzaj тип 类型 類型 種別 種類 종류",
    "power": """p pow pi power real leistung* wirk* puissance potencia potenza vermogen moc effekt teho guc daya
        мощност* мощность р ισχυς 有功 功率 電力 有効 전력 유효 psp psch pset""",
    "active": "act active activa ativa attiva aktif aktiv czynna активн*",
    "injection": "net inj inject* inyec* injec* iniez* netto neta nette saldo 注入",
    "reactance": """reactanc* reaktan* reatanc* reatt* reactant* blindwiderstand* xl xij xik xkm xs xt xpq jx xline
        induct* indukt* индукт* 电抗 電抗 リアクタンス 리액턴스 راکتانس""",
    "x": "x х χ",
    "y": "y",
    "impedance": """z zij zl zs zpq zser impedan* impeden* uk vk ucc usc vsc импеданс* сопротивлен* 阻抗
        インピーダンス 임피던스""",
    "resistance": "r rij rl rs ra vkr resist* widerstand* wirkwiderstand* rezyst* weerstand direnc 电阻 電阻 抵抗 저항",
    "susceptance": "b bij bl suscept* suszept* 电纳",
    "admittance": "yij ys ypq admit* 导纳",
    "conductance": "g gij conductanc* 电导",
    "length": """length len distance dist lange laenge longueur longitud comprimento distancia lunghezza lengte
        dlugosc delka langd lengde pituus uzunluk panjang длина довжина 长度 長度 長さ 亘長 길이""",
    "perlength": "perlength",
    "voltage": """v vn vnom un voltage* volt spannung* tension tensao tensione voltaje spanning napiecie gerilim
        tegangan напряж* напруг* uном 电压 電壓 電圧 전압""",
    "rating": """rating ratings rated rate limit* lim ampacity portata grenz* belastbar* nennleistung* предел* 限额
        极限 限值 额定""",
    "capacity": "capacity capacite capacidad* capacita kapazit* kapasit* cap installed install* 容量 용량",
    "max": "max maxim* upper макс 最大 上限",
    "nominal": "nominal nenn* ном",
    "current": "current imax strom courant corriente corrente ток 电流",
    "tap": "tap taps turns ubersetzung* uebersetzung* ктр 变比",
    "ratio": "ratio relacion relacao rapport",
    "shift": "shift shifter phi dephas* desfas* defasag* phasenversch* 移相",
    "angle": "angle ang winkel* angulo angolo theta delta угол фаза sudut 相角 角度 位相 θ δ",
    "status": """breaker* switch status stat state service inservice online enabled connected closed betrieb zustand
        etat estado stato servicio durum состоян* статус 状态 狀態 状態 상태""",
    "off": "outofservice offline outage outaged disabled disconnected open opened",
    "construction": "construction planned",
    "slack": """slack* swing* ref reference referen* bilan* balanc* oscila* compensa* holgura riferimento vtheta
        vdelta salinim баланс* базис* опорн* αναφορ* 平衡 参考 基準 スラック 슬랙""",
    "circuits": "circuits parallel circuitos circuiti ternas systeme stromkreise цепей 回数",
    "circuit": "circuit ckt cct circuito circ",
    "lon": "lon lng long longitude langengrad laengengrad долгота 经度 経度 경도",
    "lat": "lat latitud* breitengrad breite широта 纬度 緯度 위도",
    "position": "coord* koord* pos position* posicion* layout координат* 坐标",
    "geometry": "geometry geom wkt",
    "base": "base basis mbase sbase 基准",
    "powerfactor": "powerfactor cosphi",
    "factor": "factor factors share",
    "flow": "flow flows fluss flujo fluxo transit 潮流",
    # Words that set one of several like columns apart, and words that say nothing
    "variant": """peak summer winter spring autumn average avg mean old new future initial emergency lte ste short
        scheduled specified spec forecast case scenario period interval spitze* pointe punta""",
    "time": "date year time timestamp hour hours hr snapshot season jahr stunde annee heure ano hora год час",
    "filler": """actual cleared metered measured of the in at on per for and by or data table value values val total
        series serie set setpoint point normal cont continuous fixed given full each agg transmission electrical
        parameters level system is tr phase positive sequence seq leakage equivalent assumed der des und daten du la
        own le el del di d das dos данные 数据 值 的 between""",
    # What no DC flow depends on
    "reactive": """q qg qd ql qi qgi qdi qli qc qf qt qsh bs reactive reactiv* reativ* reatti* blindleist*
        blindlast* reaktif bierna реактивн* 无功 無功 無効 무효""",
    "min": "min minim* lower 最小 下限",
    "cost": """cost* price* fuel* bid bids offer eur euro usd dollar kosten* preis* cout couts prix costo custo
        precio vom 成本 стоимост*""",
    "irrelevant": """area areas zone zones region* country county province owner* operator tso interconnect comment*
        remark* note notes descript* descr bemerk* kommentar* observ* tags symbol color colour style url duration ramp*
        startup shutdown heat emission* efficiency inertia damping mttf mttr outrate failure repair maint* prob
        probability reliab* mu lam lambda lmp loss losses loading vm va vg vmag vmax vmin magnitude mag angmin angmax pf
        pt apf fn frequency capacitance carrier category technology group conductor* material underground eic dlr result
        results readme info legend help instructions 区域 备注 幅值 примечан* xd xq filiere""",
}

#: Abbreviations of several words.
ABBREVIATIONS = {
    "power generation": "pg pgi pgen pgk sg рг",
    "power load": "pc pd pdi pl pli pdk sd рн",
    "shunt conductance": "gs gsh",
    "shunt susceptance": "bc bsh bch ysh yc",
    "x position": "easting rechtswert",
    "y position": "northing hochwert",
    "power max": "pmax gmax",
    "impedance": "xcc zcc",
    "generation": "despacho",
    "status": "committed",
    "rating nominal": "sn snom",
    "rating max": "smax fmax",
    "power capacity": "pnom nameplate",
    "rating": "ratea",
    "rating variant": "rateb ratec",
    "power min": "pmin",
    "irrelevant xoverr": "xoverr",
    "reactive max": "qmax qmin",
}

#: The spellings of each unit.
UNIT_WORDS = {
    "MW": "mw megawatt megawatts мвт 兆瓦",
    "kW": "kw kilowatt kilowatts квт 千瓦",
    "10 MW": "万千瓦 万kw",
    "GW": "gw",
    "W": "watt watts",
    "MVA": "mva мва",
    "kVA": "kva ква",
    "Mvar": "mvar mvars kvar var мвар квар megavar megavars",
    "MWh": "mwh kwh gwh twh",
    "pu": "pu 标幺 标幺值",
    "%": "pct percent percentage prozent",
    "ohm": "ohm ohms ом 欧姆 欧",
    "mohm": "mohm milliohm milliohms",
    "mH": "mh",
    "S": "siemens mho mhos",
    "µS": "μs microsiemens nf μf",
    "kV": "kv кв 千伏",
    "A": "amp amps ampere amperes",
    "kA": "ka",
    "km": "km kilometres kilometers км 公里 千米",
    "m": "metres meters",
    "mi": "mi mile miles",
    "ft": "ft feet",
    "kft": "kft",
    "100 km": "hkm",
    "deg": "deg degree degrees grad град",
    "rad": "rad radian radians",
}
#: Letters that are a unit only in brackets.
UNIT_LETTERS = {"a": "A", "m": "m", "s": "S", "v": "V", "w": "W"}

YES = """existing built commissioned 1 true t yes y x on in closed close inservice service online active enabled
    connected energized energised operating operational available ok up wahr ja j ein an inbetrieb geschlossen vrai oui
    enservice ferme si sim enservicio cerrado activo ligado fechado evet tak да вкл 是 运行 投运 ✓ ✔ ☑ ✅"""
NO = """planned proposed underconstruction decommissioned retired 0 false f no n off out open opened outofservice
    notinservice oos outage offline inactive disabled disconnected tripped down falsch nein aus offen ausserbetrieb
    faux non horsservice ouvert fueradeservicio abierto inactivo desligado aberto nao hayir nie нет откл 否 停运 断开
    ✗ ✘ ☐ ❌"""
TOTALS = "total totals totale totaal sum summe gesamt somme suma soma toplam jumlah итого всего сумма 合计 总计 合計 σ"

"""What labels and headings mean, in English, French, German, Spanish and some neighbours."""

import re
import unicodedata
from functools import lru_cache

from ltc_engine.assumptions.declarations import TableSpec

_SEXES = {
    "male": "males?|men|man|boys|hommes?|masculin[oe]?|hombres?|varon(?:es)?|manner|mannlich\\w*"
    "|maennlich|maenner|maschi|uomini|mannen|homens",
    "female": "females?|women|woman|girls|femmes?|feminin[oe]?|mujer(?:es)?|femenino|frauen"
    "|weiblich\\w*|femmine|donne|vrouwen|mulheres",
    "all": "both sexes(?: combined)?|both genders|ambos (?:los )?sexos|(?:les )?deux sexes"
    "|beide geschlechter|unisex|total population|all sexes",
}
SEX_WORD = re.compile("|".join(rf"\b(?P<{sex}>{words})\b" for sex, words in _SEXES.items()))
YEAR = re.compile(r"(?<![\d.,])(?:1[89]|2[0-3])\d\d(?!\d|[.,]\d)")
_YEAR_LABEL = re.compile(
    r"(?:(?:\d\d?(?:st|er)? )?(?:de )?[a-z]+ (?:de |\d\d? )?|\d\d? \d\d? |y)?(?:1[89]|2[0-3])\d\d"
    r"(?: \d{4}| \d\d(?: \d\d)?| ?[a-z]| ?q\d)?"
)
_TOTAL = re.compile(
    r"(?:grand |sub ?)?tota(?:l|ls|le|al|ux)\b.*|all|all (?:ages|persons|people|states).*|both|t"
    r"|persons|people|ensemble|insgesamt|zusammen|gesamt|tous.*|tod[oa]s.*|sum|btsx"
)
_HEADINGS = {
    "ignore": r"(?:.* )?(?:flags?|footnotes?|notes?|comments?|symbol|decimals|index|id)"
    r"|.*\b(?:year of birth|birth year|de naissance|de nacimiento|geburtsjahr\w*)\b.*"
    r"|obs status|age ?(?:grp)? ?(?:end|span|id)|open ?interval|(?:sex|time|loc|var)id",
    "age": r"x|(?:exact |attained |single )?(?:ages?|edad(?:es)?|alter|eta|idade|leeftijd)\b.*"
    r"|age(?:grp|group|band|start)|alters\w+|.*\b(?:d age|de edad|of age|alter)s?\b.{0,12}",
    "sex": r"(?:sex|sexe|sexo|gender|geschlecht|sesso|geslacht)(?: name| label| code)?",
    "year": r"(?:calendar |reference )?(?:years?|period[eo]?|date)|time(?: period)?|annee|ano|anno"
    r"|jahr|jaar|ref date|stichtag|zeit",
    "from": r"from(?: state| to)?|(?:start|starting|initial|origin)(?: state)?|state from",
    "to": r"to(?: state)?|(?:end|final|destination|next)(?: state)?|state to",
    "state": r"(?:care |health |disability )?(?:state|severity|level|grade)|pflegegrad|etat|estado",
    "value": r"(?:obs |fact )?value(?: ?numeric)?|valeur|valor|wert|val",
}
_HEADING = re.compile("|".join(f"(?P<{role}>{words})" for role, words in _HEADINGS.items()))
_SYMBOL = re.compile(r"(?<![A-Za-z])n?_?([qmaldteQMALDTE])[ _]?\(?[xX](?:, ?n)?\)?(?![A-Za-z])")
_MEASURES = {
    "ax": r"average (?:number of )?(?:person )?years lived|promedio de anos vividos",
    "ex": r"life expectancy|expectation of life|esperan[cz]|lebenserwartung|lifexp",
    "Tx": r"lived above|total (?:number of )?person years|totpyliv|insgesamt noch zu durchl",
    "Lx": r"years lived|life years|stationary|estacionaria|durchlebte|pyliv",
    "px": r"probability of surviv|survival (?:probab|ratio)|probsurv|uberlebenswahr|^n?px$",
    "qx": r"probabilit\w+ (?:of d|de d)|(?:death|mortality) probab|chance of dying|quotient"
    r"|sterbewahr|riesgo de muerte|probabilidad de m|probdeath|^q$",
    "mx": r"death ?rate|taux de mortalite|tasas? de mortalidad|sterbe(?:rate|ziffer)|central",
    "lx": r"surviv|survie|superviv|uberlebende|left alive|number of lives",
    "dx": r"number dying|people dying|numberdying|defunciones teoricas",
    "deaths": r"\bdeaths\b|\bdeces\b|defunciones|gestorbene|sterbefalle",
    "exposure": r"expos|person years|^(?:mid year )?(?:population|pop|poblacion|bevolkerung)$",
}
_SAMPLE = re.compile(r"n|sample(?: size)?|respondents|(?:unweighted )?base|number surveyed")
_DEAD = re.compile(r"dead|deaths?|died|deceased|deces|decede|mort|muert[eo]|fallecido|tot|tod")
_UNITS = {
    -5: r"\b(?:per|pour|por|je|pro) 100 ?000\b",
    -4: r"\b(?:per|pour|por|je|pro) 10 ?000\b",
    -3: r"‰|\b(?:per|pour|por|je|pro) (?:1 ?000|thousand|mille?)\b|promille|\b1 ?000 ?[qm] ?x",
    -2: r"%|\bper ?cent|pourcent|pour cent\b|porcent|prozent|^pc$|\b(?:per|pour) 100\b",
    9: r"\b(?:billions?|bn|milliards?|milliarden)\b",
    6: r"\b(?:millions?|millones|millionen|mio)\b",
    3: r"\b(?:thousands?|milliers|miles|tausend|ths|in 1 ?000s?)\b|(?<!\d )\b000s?\b",
}


@lru_cache(maxsize=2**16)
def fold(text: str) -> str:
    """Lower case, with no accents, and single spaces in place of punctuation."""
    letters = unicodedata.normalize("NFKD", text[:400].casefold())
    bare = "".join(c for c in letters if not unicodedata.combining(c))
    return " ".join(re.findall(r"[^\W_]+|[%‰]", bare))


def heading_role(heading: str) -> str | None:
    match = _HEADING.fullmatch(fold(heading))
    return match.lastgroup if match else None


def is_total(label: str) -> bool:
    return bool(_TOTAL.fullmatch(fold(label)))


def is_sample_size(label: str) -> bool:
    return bool(_SAMPLE.fullmatch(fold(label)))


def is_dead(label: str) -> bool:
    return bool(_DEAD.fullmatch(fold(label)))


def is_year(label: str) -> bool:
    """A year, a span of years or a date."""
    return bool(_YEAR_LABEL.fullmatch(fold(label))) and not sexes_in(label)


def years_in(label: str) -> list[int]:
    dated = re.fullmatch(r"\d\d?\.\d\d?\.(\d{4})|(\d{4})\.0", label)
    return [int(dated[1] or dated[2])] if dated else [int(y) for y in YEAR.findall(label)]


def sexes_in(text: str) -> set[str]:
    found = {str(match.lastgroup) for match in SEX_WORD.finditer(fold(text))}
    return found - {"all"} or found


def life_table_measure(label: str) -> str | None:
    """Case tells lx from Lx. Words decide first where the symbol's case may have been lost."""
    if re.search(r"\b(?:error|margin|variance|confidence|ci|se|lower|upper)\b", fold(label)):
        return None
    symbol = _SYMBOL.search(label)
    if symbol and symbol[1] not in "lL":
        return "Tx" if symbol[1] in "tT" else f"{symbol[1].lower()}x"
    folded = fold(label)
    named = next((name for name, words in _MEASURES.items() if re.search(words, folded)), None)
    if symbol and named not in ("lx", "Lx"):
        return "lx" if symbol[0].isupper() else f"{symbol[1]}x"
    return named


def declared_value(label: str, spec: TableSpec) -> str | None:
    """The value column that a label names exactly, by its name or its title."""
    names = [value.name for value in spec.values]
    names += ["lx", "Lx", "ex"] if spec.name == "mortality" else []
    if label in names:
        return label
    alike = [name for name in names if fold(name) == fold(label)]
    alike = alike or [value.name for value in spec.values if fold(value.title) == fold(label)]
    return alike[0] if alike else None


def value_named(label: str, spec: TableSpec) -> str | None:
    if name := declared_value(label, spec):
        return name
    if spec.name == "mortality":
        return life_table_measure(label)
    if spec.remainder and is_sample_size(label):
        return "sample_size"
    return declared_value(re.sub(r"\s*\(.*\)$", "", label[:200]), spec)


def power_stated(text: str) -> int | None:
    """The power of ten that a unit stands for: -2 for per cent, 3 for thousands."""
    folded = fold(text)
    return next((power for power, words in _UNITS.items() if re.search(words, folded)), None)


def is_unit(text: str) -> bool:
    return bool(re.fullmatch(r"(?:(?:en|in|unit|per|pour) )?(?:%|‰|percent|thousands)", fold(text)))

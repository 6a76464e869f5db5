"""What an ink's name tells, in English, German, Dutch, French, Spanish and Italian."""

from __future__ import annotations

import difflib
import re
import unicodedata
from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import pairwise
from typing import TypeVar

T = TypeVar("T")
WHITE, PRIMER = "a white", "a primer"
DIE_USES = ("a die line", "a crease", "a perforation")

#: For each use: the words that no colour is named with, and those that count only in a name with no other meaning.
#: So "Gold Foil" is a foil and "Cut 2" a die line, but "Cut Grass" and "Snow White" are colours.
_USES = {
    "a die line": (
        "die(cut(s|ting)?|lines?)|(cut|cutter|schneide?)([ck]onto?ur(en)?|line|linien?|path)s?|cutterguide"
        "|(kiss|thru|through|perf|contour|laser)cut\\w*"
        "|(an)?stanz(e|en|ung|form|kontur|linien?|riss)|schnitt(linie|kontur)n?|stans(vorm|lijn|mes|tekening)\\w*"
        "|snijlijn(en)?|decoupes?|troquel(ado)?|fustell(a|atura)",
        "die|cuts?|cutter|cutting|knife|trim|stanz|schnitt|stans|snij|coupe|corte|taglio|[ck]onto?ur(s|en)?|contorno",
    ),
    "a crease": (
        "creas(e|es|ing)|foldlines?|rill(ung|linien?)|falzlinien?|rillijn(en)?|vouwlijn(en)?|rainage|hendido|cordonatura",
        "folds?|folding|score|scoring|rill(e|en)?|falz|nut|ril|vouw|pli|pliage|plegado|doblez|piega",
    ),
    "a perforation": ("perforat(ion|ions|ie|ed)|perforierung|perforacion|perforado|perforazione", "perfo?"),
    "a varnish": (
        "(spot|uv)?varn(ish)?|spotuv|(druck|glanz|matt|uv|spot|relief|schutz|dispersions)lack|lack(ierung|form)"
        "|(spot|uv|glans|mat)lak|vernis|barniz|uvi|vernice",
        "uv|coating|lacquer|gloss|clear|lack|lak",
    ),
    "a cold foil": ("cold(foil(ing)?|stamp(ing)?)|kaltfolie\\w*|koudfolie", ""),
    "a foil": (
        "(hot)?foil(ing)?|hotstamp(ing)?|(heiss|prage|goud|gold|silber|zilver)folie\\w*|foliedruk|dorure",
        "folie|stamping|estampacion|estampado|lamina",
    ),
    "Braille": ("braille|blindenschrift", ""),
    "a deboss": ("deboss(ing|ed)?|tiefpra?e?gung", ""),
    "an emboss": (
        "emboss(ing|ed)?|\\w*pra?e?gung|blinddruk|gaufrage|embossage|gofrado|goffratura",
        "relief|preeg|relieve|rilievo",
    ),
    "glue": ("gluing|glue(area|flap)s?|klebe(flache|stelle)n?|klebstoff|encollage", "glue|leim|lijm|colle|cola|colla"),
    "dimensions": (
        "dimensions?|bemassung|maatvoering|cotation|dimensiones|dimensioni",
        "dims|measurements?|masse|maten|afmetingen|cotes|cotas|medidas|misure|quote",
    ),
    "a technical drawing": (
        "artios(cad)?|toleran(ces?|z|zen|tie|cia)|tolleranza|(non|no|not)print(s|ing|able)?|nichtdruck\\w*"
        "|safe(ty)?(area|zone|margin)s?|sicherheitsabstand|margesecurite|(an|be)schnitt|hilfslinien?|hulplijn(en)?",
        "tech(nical|nisch|nische|nik|nique|niek)?|tecnic[ao]|templates?|vorlage|schablone|sjabloon|gabarit|plantilla"
        "|guides?|guidelines?|bleed|afloop|legende?|notes?|info|fpo|cad|structural|structure",
    ),
    PRIMER: ("primer|grundierung|imprimacion", "appret|haftvermittler"),
    WHITE: (
        "under(base|print)|deckweiss|weiss(druck|unterleger)|unterleger|dekwit|witdruk",
        "white|weiss|wit|blanc|blanco|bianco",
    ),
}
#: Words that say where or how an ink is used, and never which colour it is.
_NEUTRAL = re.compile(
    r"\w?|spot|inks?|plate|layer|sep|colou?r|pantone|rdg|hpi|lines?|paths?|marks?|assist|aid|drawing|esko"
    "|forme?|areas?|zones?|flaps?|free|non?|not|do|print(s|ing)?|only|top|bottom|front|back|inner|outer|inside|outside"
    "|half|full|partial|reverse|matte?|satin|hot|cold|blind|high|raised|opaque|base|under|backing|flood|extra|double"
    "|hit|pass|first|second|st|nd|screen|flexo|digital|uv|linien?|farbe|sonderfarbe|druck|deck|deckend|glanz"
    "|lijn(en)?|vorm|dek|dekkend|inkt|de|du|del|di|la|ligne|trait|trace|soutien|couvrant|encre|linea|fondo|opaco"
    "|tinta|cubriente|reserva|medio|mezzo|mi|coprente|caldo"
)
_METALLIC = re.compile(r"\b(silver|silber|zilver|argent|argento|plata|gold|goud|oro|metallic|bronze|copper)\b")
_METALLIC_PANTONE = re.compile(r"(pantone|pms)\W*(87[1-7]|8[0-9]{3}|10[0-9]{3})(?![0-9])", re.IGNORECASE)
#: Pantone's letters for the paper and for the edition of its library.
_SUFFIX = re.compile(r"(?:(?<=[0-9])|[\W_])[\W_]*(c|u|m|cv|cvc|cvu|cvp|cvs|cp|up|pc)[\W_]*$")
#: What a program adds to the name of a swatch that it has twice. After Pantone's letters, that may be just a number.
_COPY = re.compile(r"[\W_](copy|kopie|copie|copia)(?![^\W\d_]).*")
_PANTONE_COPY = re.compile(r"^((?:pantone|pms).{1,40}?[0-9\W_](?:c|u|cv[cup]?|cp|up))[\W_0-9]++$")
#: The other names of each process ink, and the words that may stand beside them.
_PROCESS_NAMES = {
    "cyan": "cyan|cyaan|cian|ciano",
    "magenta": "magenta",
    "yellow": "yellow|gelb|geel|jaune|amarillo|giallo",
    "black": "black|schwarz|zwart|noir|negro|nero",
}
_PLAIN = re.compile(r"\b(pantone|pms|process|proce?s|prozess|skala|quadri|solid|pure|cmyk|ink|100)\b")
_MIX = re.compile(r"({0}c{1}m{1}y{1}k|{0}r{1}g{1}b){1}".format(r"\W*", r"[\W_]*[0-9.]+[\W_]*"), re.IGNORECASE)
_DOES_NOT_PRINT = re.compile(
    r"\b((does ?n o?t|do ?n o?t|does not|do not|will not|won t|non?|not( for| to)?) ?print(s|ed|ing|able)?"
    r"|(for )?(position|reference|proof|proofing) only|fpo|nicht ?(mit)?(ge)?druck\w*|druckt nicht|kein druck"
    r"|niet ?(af|mee)?(druk|print)\w*|ne (pas |s )?imprime\w*|non ?(imprim|stamp)\w*|no (se )?imprim\w*)\b"
)


def folded(name: str) -> str:
    """An ink's name for matching it to the parameters, however its accents and spaces were typed."""
    return unicodedata.normalize("NFKC", name).strip()


def by_ink(named: Mapping[str, T], ink: str) -> T | None:
    return next((value for name, value in named.items() if folded(name) == folded(ink)), None)


def _words(name: str) -> list[str]:
    plain = "".join(letter for letter in unicodedata.normalize("NFKD", name) if not unicodedata.combining(letter))
    return re.findall(r"[^\W\d_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", plain).casefold())


@lru_cache(maxsize=1024)
def use_named(name: str) -> str | None:
    """What the trade uses an ink of this name for, such as "a die line". None for a colour."""
    words = _words(name)
    phrases = [*words, *map("".join, pairwise(words))]
    for use, (sure, _) in _USES.items():
        if any(re.fullmatch(sure, phrase) for phrase in phrases):
            return use
    uses = [_use_of_word(word) for word in words]
    if not all(use or _NEUTRAL.fullmatch(word) for word, use in zip(words, uses, strict=True)):
        return None
    return WHITE if WHITE in uses else next(filter(None, uses), None)


def use_hinted(name: str) -> str | None:
    """For a name that is taken for a colour: what one of its words would mean alone."""
    return next(filter(None, map(_use_of_word, _words(name))), None)


def _use_of_word(word: str) -> str | None:
    return next((use for use, (_, alone) in _USES.items() if re.fullmatch(alone, word)), None)


def sounds_metallic(name: str) -> bool:
    return bool(_METALLIC.search(" ".join(_words(name))) or _METALLIC_PANTONE.match(name))


def stem(name: str) -> str:
    """The same for names that differ only in case, punctuation, a suffix such as C or CV, or the mark of a copy.

    So it is for all the names of one process ink, such as Black, Solid Black and Schwarz.
    """
    bare = _SUFFIX.sub("", _PANTONE_COPY.sub(r"\1", _COPY.sub("", folded(name).casefold())))
    core = re.sub(r"\W", "", _PLAIN.sub("", bare.replace("_", " ").replace("process", " process ")))
    process = next((ink for ink, others in _PROCESS_NAMES.items() if re.fullmatch(others, core)), None)
    # Pantone's own Black and Yellow are other inks than its Process Black and Process Yellow.
    if process and bare.startswith(("pantone", "pms")) and not re.search("proce|prozess", bare):
        return f"pantone{process}"
    return process or re.sub(r"[\W_]|^pantone|^pms", "", bare)


def sounds_black(name: str) -> bool:
    return any(re.fullmatch(f"{_PROCESS_NAMES['black']}|k", word) for word in _words(name))


def is_named_as_a_mix(name: str) -> bool:
    """Tell whether an ink has the name that design programs give to a swatch of process colour."""
    return bool(_MIX.fullmatch(folded(name)))


def says_it_does_not_print(layer: str) -> bool:
    return bool(_DOES_NOT_PRINT.search(" ".join(_words(layer))))


def unnumbered(name: str) -> str:
    """Without the number that the reader gives a name which the file has in a second encoding."""
    return re.sub(r" \([2-9]\)$", "", name)


def nearest_name(name: str, names: Iterable[str], least_likeness: float = 0.0) -> str | None:
    by_stem = {stem(each): each for each in names}
    return next((by_stem[each] for each in difflib.get_close_matches(stem(name), by_stem, 1, least_likeness)), None)

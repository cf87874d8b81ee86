"""What the heading of a column says that it holds, in English, Portuguese and a little more."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Callable, Sequence

from .. import _dates

# These name the time outright.
_TIMES = {
    "year": "year years yr ano anos annee jahr anno",
    "month": "month months mes meses",
    "week": "week weeks semana semanas",
    "day": "day days dia dias jour tag",
    "hour": "hour hours hora horas",
    "minute": "minute minutes",
    "date": "date data fecha",
    "time": "t time times tempo tiempo temps zeit second seconds step passo generation geracao",
}
# These only tell what a column is likely to be.
_HINTS = {
    "quarter": "quarter qtr trimestre",
    "month": "yearmonth yyyymm anomes competencia mois monat",
    "week": "epiweek isoweek yearweek yyyyww wk epi se semaine woche",
    "date": "dates datum datetime dt",
    "age": "age ages idade edad elapsed duration duracao h hr hrs min mins sec secs dpi hpi cycle "
           "ciclo period periodo",
    "number": "id no nr num numero index idx indice row linha obs observation record registro "
              "unnamed sample amostra",
    "replicate": "rep reps replicate replicates replica repeticao repeat trial run well flask tube "
                 "plate dish observer observador note notes nota comment comments remark remarks",
    "group": "country pais entity nation region regiao province provincia uf city cidade "
             "municipio county district location site species especie strain sex sexo gender "
             "treatment tratamento group grupo state estado",
}
_TIME_KINDS, _HINT_KINDS = ({word: kind for kind, words in kinds.items() for word in words.split()}
                            for kinds in (_TIMES, _HINTS))


def bare(name: str) -> str:
    """Without a unit or an argument, as in "P (millions)" and "x[n]"."""
    return re.sub(r"\s*[(\[].*", "", unicodedata.normalize("NFKC", name), flags=re.DOTALL)


def folded(name: str) -> str:
    return "".join(filter(str.isalnum, _dates.folded(bare(name))))


def alike(name: str, choices: Sequence[str]) -> list[int]:
    """The choices that equal a name, or else those that are nearest to equal."""
    forms: tuple[Callable[[str], str], ...] = (str, bare, folded)
    for form in forms:
        wanted = form(name)
        if found := [at for at, choice in enumerate(choices) if wanted and form(choice) == wanted]:
            return found
    return []


def names_time(name: str) -> bool:
    return folded(re.split(r"[\s_]+", name)[0]) in _TIME_KINDS


def words(name: str) -> list[str]:
    return re.findall("[a-z]+", _dates.folded(re.sub("(?<=[a-z])(?=[A-Z])", " ", bare(name))))


def kinds(name: str) -> list[str]:
    """What each known word of a heading stands for: "year", "date", "age", "group" and so on."""
    return [kind for word in words(name)
            if (kind := _TIME_KINDS.get(word) or _HINT_KINDS.get(word))]


def kind(name: str) -> str:
    """That of a heading with one meaning, or else nothing."""
    found = set(kinds(name))
    return found.pop() if len(found) == 1 else ""


def names_years(name: str) -> bool:
    return _TIME_KINDS.get(folded(name)) == "year"


def order(name: str) -> str | None:
    """The order of dates that a heading such as "date (dd/mm/yyyy)" states."""
    if match := re.search(r"\b(dd\W?mm|mm\W?dd)\W?(yy|aa)|\b(yy|aa)+\W?mm\W?dd", name.lower()):
        return {"d": "day-first", "m": "month-first"}.get(match[0][0], "year-first")
    return None

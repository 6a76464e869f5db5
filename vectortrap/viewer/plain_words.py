"""Advice for someone who has no command line: the operator in the editor, and the customer with the proof."""

from __future__ import annotations

import re
import shlex

import psparams
from vectortrap.viewer.labels import LABEL_OF

#: What each option does. `{0}` and `{1}` are its value, before and after the equals sign.
_ACTIONS = {
    "--convert-rgb": "convert the RGB to CMYK",
    "--remove-transfer": "remove the transfer functions",
    "--flatten-annotations": "flatten the annotations",
    "--overprint-finishing": "overprint the finishing",
    "--clean-dots": "take out the small dots",
    "--prepare": "apply every cure that has only one answer",
    "--hide-layer": "hide the layer {0}",
    "--to-process": "turn {0} into process colour",
    "--alias": "merge {0} into {1}",
    "--ink": "make {0} {1}",
}
#: One word for a shell, which does not end in a comma or a full stop.
_VALUE = r"""(?:'[^']*'|"[^"]*"|[\w@%+=:,./-]*[\w%])+"""
_OPTION = rf"--(?:set|hide-layer|to-process|alias|ink) {_VALUE}|{'|'.join(_ACTIONS)}"
_ADDING = re.compile(rf"\b([Aa])dd ((?:{_OPTION})(?: (?:{_OPTION}))*)")
#: The other ways in which advice speaks of an option.
_PHRASES = {
    "name your press with --profile if you can, and ": "",
    ", with --profile for your press": "",
    "with --convert-rgb or a profile": "once it is converted",
    "merge it with --alias": "merge it into another ink",
    rf"unless --ink {_VALUE} states its density": "unless its density is stated",
    rf" with --ink {_VALUE}": "",
    "; vectortrap inks shows what is assumed": "",
    "--clean-dots(?= [a-z])": "taking out the small dots",
    "--alias(?= [a-z])": "merging",
    "--to-process(?= takes)": "turning into process colour",
}


def without_options(advice: str) -> str:
    """Say what is to be done, in the place of the options that would do it."""
    advice = _ADDING.sub(_actions, advice)
    for pattern, words in _PHRASES.items():
        advice = re.sub(pattern, words, advice)
    return advice


def _actions(adding: re.Match[str]) -> str:
    options = (shlex.split(each) for each in re.findall(_OPTION, adding[2]))
    words = " and ".join(_action(*each) for each in options)
    return words[0].upper() + words[1:] if adding[1] == "A" else words


def _action(option: str, value: str = "") -> str:
    if option in ("--hide-layer", "--to-process"):
        return _ACTIONS[option].format(value)
    name, _, setting = value.rpartition("=")
    if option != "--set":
        return _ACTIONS[option].format(name, setting)
    label = f"“{LABEL_OF.get(name, name)}”"
    if setting in ("true", "false"):
        return f"switch {label} {'on' if setting == 'true' else 'off'}"
    return f"set {label} to {setting}{' pt' if psparams.KEYS[name].kind == 'length' else ''}"

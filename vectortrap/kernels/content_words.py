"""Read the operators of a content stream that take nothing but numbers (ISO 32000-1, 7.2 and 7.8.2).

That is most of dense artwork. The other operators are only found, and are left to a full parser.
"""

import cython
from cython.cimports.vectortrap.kernels.guards.pace import spend
from cython.cimports.vectortrap.kernels.types import Bool, Bytes, Int

#: Stands for a run of operators that build a path. Its operands are the verbs and the numbers of a `Path`.
WHOLE_PATH = b"whole path"

#: A number of no more digits than this is exact as a float before its point is moved.
_MOST_DIGITS = cython.declare(Int, 15)
_MOST_NUMBERS = cython.declare(Int, 64)


@cython.cfunc
@cython.inline
def _is_space(letter: cython.uchar) -> Bool:
    return letter in b" \n\r\t\f\0"


@cython.cfunc
@cython.inline
def _is_in_word(letter: cython.uchar) -> Bool:
    return letter not in b" \n\r\t\f\0\v()<>[]{}/%"


@cython.final
@cython.cclass
class ContentWords:
    """After `read`, `steps` has each operator with its numbers, and None for each one whose text is among `others`."""

    steps = cython.declare(list, visibility="readonly")
    others = cython.declare(list, visibility="readonly")
    #: How many numbers, operators and other words the stream has.
    words = cython.declare(Int, visibility="readonly")
    data: bytes
    text: Bytes
    size: Int
    numbers = cython.declare(cython.double[64])
    count: Int
    #: The path that is being built, if one is, and where in its numbers the last subpath starts.
    verbs: list
    coordinates: list
    subpath: Int

    def __init__(self, data: bytes) -> None:
        self.data, self.text, self.size, self.words, self.count = data, data, len(data), 0, 0
        self.steps, self.others, self.verbs, self.coordinates, self.subpath = [], [], [], [], 0

    def read(self, most_words: Int) -> bool:
        """Returns False if the stream has an inline image, too many words, or anything that looks like damage."""
        text = self.text
        at: Int = 0
        start: Int = 0
        depth: Int = 0
        is_plain: Bool = True
        while at < self.size:
            if _is_space(text[at]):
                at += 1
                continue
            self.words += 1
            spend(1)
            if self.words > most_words:
                return False
            if not _is_in_word(text[at]):
                end = self._past_delimited(at)
                depth += (text[at] == b"[" or self._is_pair(at, b"<")) - (text[at] == b"]" or self._is_pair(at, b">"))
                if end < 0 or depth < 0:
                    return False
                at, is_plain = end, is_plain and text[at] == b"%"
                continue
            end = self._past_word(at)
            if not self._take_number(at, end):
                if depth or text[at] in b"+-.0123456789":
                    is_plain = False
                elif end - at > 3 or (end - at == 2 and text[at] == b"B" and text[at + 1] == b"I"):
                    return False
                else:
                    self._add_step(start, at, end, is_plain)
                    start, is_plain, self.count = end, True, 0
            at = end
        return is_plain and not self.count

    @cython.cfunc
    def _is_pair(self, at: Int, letter: cython.uchar) -> Bool:
        return self.text[at] == letter and self.text[at + 1] == letter  # bytes end in a zero

    @cython.cfunc
    def _past_word(self, at: Int) -> Int:
        while _is_in_word(self.text[at]):
            at += 1
        return at

    @cython.cfunc
    def _past_delimited(self, at: Int) -> Int:
        """Find the end of a name, a string, a comment or a bracket. Returns -1 if it has none."""
        text, opening = self.text, self.text[at]
        if opening == b"/":
            return self._past_word(at + 1)
        if self._is_pair(at, b"<") or self._is_pair(at, b">"):
            return at + 2
        if opening not in b"(<%":
            return at + 1 if opening in b"[]" else -1
        depth: Int = 1
        while at + 1 < self.size:
            at += 1
            if opening == b"(":
                depth += (text[at] == b"(") - (text[at] == b")")
                at += text[at] == b"\\"
            elif (opening == b"<" and text[at] == b">") or (opening == b"%" and text[at] in b"\r\n"):
                depth = 0
            if not depth:
                return at + 1
        return self.size if opening == b"%" else -1

    @cython.cfunc
    def _take_number(self, start: Int, end: Int) -> Bool:
        text, value, scale = self.text, 0.0, 0.0
        digits: Int = 0
        for at in range(start + 1 if text[start] in b"+-" else start, end):
            if 48 <= text[at] <= 57:
                value, scale, digits = 10 * value + (text[at] - 48), 10 * scale, digits + 1
            elif text[at] == b"." and not scale:
                scale = 1.0
            else:
                return False
        if not 0 < digits <= _MOST_DIGITS or self.count == _MOST_NUMBERS:
            return False
        self.numbers[self.count] = (0.0 - value if text[start] == b"-" else value) / max(scale, 1.0)
        self.count += 1
        return True

    @cython.cfunc
    def _add_step(self, start: Int, operator: Int, end: Int, is_plain: Bool) -> Int:
        if is_plain and self._add_to_path(operator, end):
            return 0
        if self.verbs:
            self.verbs, self.coordinates = [], []
        if is_plain:
            self.steps.append((self.data[operator:end], tuple([self.numbers[at] for at in range(self.count)])))
        else:
            self.steps.append(None)
            self.others.append(self.data[start:end])
        return 0

    @cython.cfunc
    def _add_to_path(self, at: Int, end: Int) -> Bool:
        letter: cython.uchar = self.text[at] if end == at + 1 else 0
        numbers, count = cython.address(self.numbers[0]), self.count
        is_box: Bool = end == at + 2 and self.text[at] == b"r" and self.text[at + 1] == b"e" and count == 4
        if is_box or (letter == b"m" and count == 2):
            if not self.verbs:
                self.steps.append((WHOLE_PATH, (self.verbs, self.coordinates)))
            self.subpath = len(self.coordinates)
        elif not self.verbs:
            return False
        if is_box:
            right, top = numbers[0] + numbers[2], numbers[1] + numbers[3]
            self.verbs += ["m", "l", "l", "l", "h"]
            self.coordinates += [numbers[0], numbers[1], right, numbers[1], right, top, numbers[0], top]
            return True
        is_closed: Bool = len(self.verbs) > 0 and self.verbs[len(self.verbs) - 1] == "h"
        if letter == b"h" and count == 0 and not is_closed:
            verb = "h"
        elif letter in b"ml" and count == 2:
            verb = "m" if letter == b"m" else "l"
        elif (letter == b"c" and count == 6) or (letter in b"vy" and count == 4):
            verb = "c"
        else:
            return False
        if letter == b"v":
            current = self.subpath if is_closed else len(self.coordinates) - 2
            self.coordinates += self.coordinates[current : current + 2]
        for place in range(count):
            self.coordinates.append(numbers[place])
        if letter == b"y":
            self.coordinates += [numbers[2], numbers[3]]
        self.verbs.append(verb)
        return True

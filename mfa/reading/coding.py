"""A column as its distinct texts and a code for each row, so that each text is parsed once."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from mfa.basics.arrays import Flags, Floats, Ints


class Coded(NamedTuple):
    codes: Ints
    # Indexed by the number of the first row that has each.
    texts: pd.Series[str]

    def where(self, test: Callable[[str], object]) -> Flags:
        return np.array([bool(test(text)) for text in self.texts.tolist()], bool)[self.codes]


def coded(cells: pd.Series[str]) -> Coded:
    """The columns of a long file come coded already."""
    array = pa.array(cells)
    if isinstance(array, pa.ChunkedArray):
        array = array.combine_chunks()
    if not pa.types.is_dictionary(array.type):
        array = pc.dictionary_encode(array)
    codes, texts = array.indices.to_numpy(), array.dictionary
    first = first_of_each(codes, len(texts))
    if not (used := first >= 0).all():
        codes, texts, first = (np.cumsum(used) - 1)[codes], texts.filter(used), first[used]
    return Coded(codes, pd.Series(pd.array(texts, dtype="str"), index=cells.index[first]))


def first_of_each(codes: Ints, size: int) -> Ints:
    """The position at which each code first occurs, or -1."""
    first = np.full(size, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    return np.where(first < len(codes), first, -1)


def combinations(columns: Iterable[Ints], length: int) -> tuple[Ints, Ints]:
    """Number the rows by their values in all columns. Also, each combination's first row."""
    group, size = np.zeros(length, np.int64), min(length, 1)
    for codes in columns:
        # Most columns say nothing new, as a customer's town does not, and that is quick to see.
        usual = np.zeros(size, codes.dtype)
        usual[group] = codes
        if not np.array_equal(usual[group], codes):
            group, distinct = pd.factorize(group * (int(codes.max()) + 1) + codes)
            size = len(distinct)
    return group, first_of_each(group, size)


def heaviest(group: Ints, codes: Ints, weights: Floats, size: int) -> Ints:
    """For each of `size` groups, the code with the most weight; -1 for a group with no row."""
    pair, firsts = combinations([group, codes], len(group))
    heaviest_first = firsts[np.argsort(-np.bincount(pair, weights), kind="stable")]
    top = first_of_each(group[heaviest_first], size)
    return np.where(top >= 0, np.append(codes[heaviest_first], -1)[top], -1)


def is_text(column: pa.DictionaryArray, text: str) -> Flags:
    same: Flags = pc.equal(column.dictionary, text).to_numpy(zero_copy_only=False)
    return np.asarray(same[column.indices.to_numpy()])


def with_edits(column: pa.DictionaryArray, edits: Mapping[int, str]) -> pa.DictionaryArray:
    """`edits` is by row number."""
    if not edits:
        return column
    typed = pa.array([text.strip() for text in edits.values()], column.dictionary.type)
    texts = pc.dictionary_encode(pa.concat_arrays([column.dictionary, typed]))
    codes = column.indices.to_numpy().copy()
    codes[np.array(list(edits)) - 1] = texts.indices.to_numpy()[len(column.dictionary) :]
    return pa.DictionaryArray.from_arrays(codes, texts.dictionary)

"""Which column of a table is which: from its header, or as the user says. What would be a guess is asked."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from cztqd_core.base.errors import InputError, not_allowed, quote
from cztqd_core.readers.tables import NumberTable
from cztqd_core.readers.waveforms.names import (
    FACTORS,
    LABELS,
    SECONDS_US,
    SKIP,
    SPELLING,
    VOCABULARY,
    Role,
    clock_of,
    role_of,
)
from cztqd_core.readers.waveforms.settings import Settings

_LONGEST_RECORD_S = 0.1  # a trace's bare times that span more than this are hardly in seconds
_SHORTEST_GATE_US, _MOST_VOLTS = 1e-4, 20
_ONE_LASERS_COLUMNS = 4
_LATEST_US = 1e100
_LENGTH_OF_A_STEP = re.compile(r"duration|length|width|step|\bdt\b|delta|interval")
_PHOTODIODE_FLAG = "--photodiode-peak-mhz X, where X is the peak Rabi frequency"


class UnclearColumnsError(InputError):
    """The table was found, and the user can say what its columns are."""


def counts_rows(values: np.ndarray) -> bool:
    return (
        len(values) > 1 and float(values[0]).is_integer() and np.array_equal(values, values[0] + np.arange(len(values)))
    )


def _span(values: np.ndarray) -> float:
    return abs(float(values[-1]) - float(values[0]))


def _rises(values: np.ndarray) -> bool:
    return values[-1] > values[0] and not np.any(values[1:] < values[:-1])


class Columns:
    """The role of each column, and a warning for whatever was assumed or left out."""

    def __init__(self, table: NumberTable, *, is_trace: bool, step_us: float | None = None) -> None:
        self.table, self.is_trace, self.settings = table, is_trace, Settings(table, step_us)
        self.headed = [role_of(table.heading(column)) for column in range(table.values.shape[1])]
        self.roles = list(self.headed)
        self.warnings: list[str] = []

    def having(self, *quantities: str | None) -> list[int]:
        return [column for column, role in enumerate(self.roles) if role.quantity in quantities]

    def guess(self) -> None:
        self._drop_repeats()
        self._guess_time()
        if self.having("detuning"):  # the two-photon detuning says it all
            self._leave_out(self.having("detuning_red"))
        has_rabi = any(self.roles[column].unit for column in self.having("omega", "i"))
        if self.is_trace or (not has_rabi and self._looks_like_a_scope()):
            self._guess_signal()
        elif self.having("omega") and self.having("phase"):
            self._leave_out(self.having("i", "q"))
        for column in self.having(None):
            if not self._might_be_needed(column):
                self._leave_out([column])
        if not self.is_trace and self.having("omega", "i"):
            for column in self.having("signal"):
                if self.roles[column].unit or self.roles[column].is_photodiode or not self._might_be_needed(column):
                    self._leave_out([column])
                else:
                    self.roles[column] = Role(None)

    def _looks_like_a_scope(self) -> bool:
        """By its settings, or by a channel of a few volts against times that can only be seconds."""
        values, times = self.table.values, self.having("time")
        is_in_seconds = bool(times) and _span(values[:, times[0]]) < _SHORTEST_GATE_US
        is_small = not np.any(np.abs(values[:, self.having(None)]) > _MOST_VOLTS)
        is_timed_so = is_in_seconds or self.settings.step_us is not None
        return self.settings.is_in_volts or (is_timed_so and is_small and not self.having("omega", "detuning", "phase"))

    def _leave_out(self, columns: Sequence[int]) -> None:
        for column in columns:
            self.roles[column] = Role(SKIP)

    def _drop_repeats(self) -> None:
        for quantity in FACTORS:
            found = sorted(self.having(quantity), key=lambda column: not self.roles[column].is_usual_name)
            for column in found[1:]:
                is_second_best = self.roles[found[0]].is_usual_name and not self.roles[column].is_usual_name
                is_copy = np.array_equal(*self.table.values[:, [found[0], column]].T)
                if quantity == "time":
                    is_copy = is_copy or self._has_same_times(column, found[0])
                    is_second_best = is_second_best and not self._is_another_clock(column, found[0])
                if is_second_best or is_copy:
                    self._leave_out([column])

    def _times_us(self, column: int) -> np.ndarray:
        """Those that are finite; none if the unit is not known."""
        with np.errstate(over="ignore"):
            times_us = self.table.values[:, column] * SECONDS_US.get(self.roles[column].unit or "", np.nan)
        return times_us[np.abs(times_us) < _LATEST_US]

    def _has_same_times(self, column: int, first: int) -> bool:
        own_us, main_us = self._times_us(column), self._times_us(first)
        return len(own_us) == len(main_us) > 0 and bool(np.allclose(own_us, main_us, rtol=1e-6, atol=0))

    def _is_another_clock(self, column: int, first: int) -> bool:
        """As opposed to the time of day, for one."""
        if clock_of(self.roles[column].name):
            return True
        own_us, main_us = self._times_us(column), self._times_us(first)
        if min(len(own_us), len(main_us)) < 2 or not _rises(own_us):
            return False
        return bool(np.abs(own_us[[0, -1]] - main_us[[0, -1]]).max() < _span(main_us) / 2)

    def clocks(self) -> dict[str, int]:
        """The column of times for each control: the one that names it, or else the nearest to its left."""
        times = self.having("time")
        named = {clock_of(self.roles[column].name): column for column in times}
        unnamed = [column for column in times if not clock_of(self.roles[column].name)]
        found = {}
        for column, role in enumerate(self.roles):
            if times and role.quantity and role.quantity not in ("time", SKIP):
                to_the_left = [each for each in unnamed if each < column] or [each for each in times if each < column]
                found[role.quantity] = named.get(role.quantity, (to_the_left or times[:1])[-1])
        return found

    def _guess_time(self) -> None:
        values, has_step = self.table.values, self.settings.step_us is not None
        first = self.roles[0]
        if first.unit is None and counts_rows(values[:, 0]) and len(self.roles) > 1:
            is_beside_time = any(self.having("time")) and (first.quantity is None or first.name == "i")
            if is_beside_time or (has_step and first.quantity in (None, "time") and first.name not in ("time", "t")):
                self._leave_out([0])
        if not self.having("time") and not self.settings.given_step_us:
            rising = [column for column in self.having(None) if _rises(values[:, column])]
            rising = [column for column in rising if not _LENGTH_OF_A_STEP.search(self.roles[column].name)]
            if timed := [column for column in rising if self.roles[column].unit in SECONDS_US]:
                self.roles[timed[0]] = replace(self.roles[timed[0]], quantity="time")
            elif rising and len(self.roles) > 1 and (self.is_trace or not self.table.headings):
                self.roles[rising[0]] = Role("time")
        for column in self.having("time"):
            if self.roles[column].unit is None and role_of(f"{self.table.heading(column)} s").unit:
                self.roles[column] = Role("time", self._time_unit(column))

    def _time_unit(self, column: int) -> str | None:
        span = _span(self.table.values[:, column])
        if self.is_trace and not self.settings.time_unit and span < _LONGEST_RECORD_S:
            self.warnings.append(f"The file gives no unit for {self.table.label(column)}: it was taken as seconds.")
            return "s"
        return self.settings.time_unit

    def _guess_signal(self) -> None:
        bare = [column for column in self.having("omega") if self.roles[column].unit is None]
        named = [column for column in self.having("signal") if self.roles[column].is_photodiode]
        channels = named or self.having("signal") or bare or self.having(None)
        if channels:
            self._leave_out(self.having("signal", "omega", "i", "q"))
        for column in channels:
            self.roles[column] = Role("signal", self.headed[column].unit)

    def _might_be_needed(self, column: int) -> bool:
        """Whether a column of unknown name could be a control that the table lacks."""
        unit = self.roles[column].unit
        if self.is_trace and self.having("signal") and self.having("time") and unit is None:
            return False  # another channel
        if not self.having("omega", "i", "signal") or not self.table.headings:
            return True
        has_phase = self.having("phase", "q") or any(map(self.table.is_complex, self.having("omega")))
        could_be_phase = not has_phase and (unit is None or unit in FACTORS["phase"])
        could_be_detuning = not self.having("detuning", "detuning_red") and (
            unit is None or unit in FACTORS["detuning"]
        )
        is_dropped_time = not self.having("time") and unit in SECONDS_US
        values = self.table.values[:, column]
        is_empty = not np.nan_to_num(values).any() or (unit is None and len(values) > 2 and counts_rows(values))
        return is_dropped_time or ((could_be_phase or could_be_detuning) and not is_empty)

    def take(self, columns: str | Sequence[str]) -> None:
        """The user's names, one for each column of numbers."""
        names = columns.split(",") if isinstance(columns, str) else columns
        if not isinstance(names, Sequence) or not all(isinstance(name, str) for name in names):
            raise not_allowed("columns", columns, "like time_ns,omega_mhz,-,phase_rad")
        names, places = [name.strip() or SKIP for name in names], self.table.layout.places if self.table.layout else ()
        if places and len(names) > places[-1] and all(name == SKIP or at in places for at, name in enumerate(names)):
            names = [names[place] for place in places]  # the columns of text were counted too
        if len(names) != len(self.roles):
            raise UnclearColumnsError(
                f"--columns has {len(names)} names for {len(self.roles)} columns of numbers: name each, with - for one "
                "to leave out"
            )
        self.roles = [Role(SKIP) if name == SKIP else role_of(name) for name in names]
        for column, (name, role, headed) in enumerate(zip(names, self.roles, self.headed, strict=True)):
            if not role.is_clear:
                raise UnclearColumnsError(
                    f"--columns {quote(name)} is not allowed: it must be a quantity with its unit, such as time_ns, "
                    "omega_mhz, detuning_rad_per_us, phase_deg or i_mhz; signal for a photodiode; or - to leave it out"
                )
            if role.quantity in FACTORS and headed.unit not in (None, role.unit):
                self.warnings.append(
                    f"The header of {self.table.label(column)} names another unit than {name}, which was used."
                )

    def _ask(self, cause: str, *, in_doubt: Sequence[int] = (), also: str = "") -> UnclearColumnsError:
        """The flag that it offers has a question mark for each column that is unknown or `in_doubt`."""
        roles = [Role(None) if column in in_doubt else role for column, role in enumerate(self.roles)]
        return self._offer(cause, roles, also)

    def _offer(self, cause: str, roles: Sequence[Role], also: str = "") -> UnclearColumnsError:
        names = ",".join(map(str, roles))
        flag = f"--columns{'=' if names.startswith(SKIP) else ' '}{names}"
        hints = [
            f"{role} may be {role.quantity}_{VOCABULARY[role.quantity][0]}"
            for role in roles
            if role.quantity and not role.is_clear
        ]
        if any(role.quantity is None for role in roles):
            names_offered = "time_s, signal" if self.is_trace else "time_ns, omega_mhz, detuning_mhz, phase_rad"
            if len(roles) > _ONE_LASERS_COLUMNS and not self.is_trace:
                names_offered += ", omega_blue_mhz, detuning_blue_mhz, detuning_red_mhz"
            hints.append(f"? may be {names_offered}, or - to leave it out")
        hint = f" ({'; '.join(hints)})" if hints else ""
        return UnclearColumnsError(f"{cause}: say what the columns are, with {flag}{hint}{also}")

    def _lacks(self, cause: str, also: str = "") -> InputError:
        """For a quantity that no column has. Only one that is left out could be named as it."""
        if not self.having(SKIP):
            return UnclearColumnsError(f"{cause}: add it to the file, or correct the names of its columns{also}")
        return self._ask(cause, in_doubt=self.having(SKIP), also=also)

    def _check_drive(self) -> None:
        signals, label = self.having("signal"), self.table.label
        if self.is_trace:
            if len(signals) > 1:
                first = [Role(SKIP) if column in signals[1:] else role for column, role in enumerate(self.roles)]
                raise self._offer(f"{label(signals[0])} and {label(signals[1])} could each be the photodiode", first)
            if not signals or self.having("omega", "i", "q"):
                cause = "a photodiode's trace needs one column named signal, and no Rabi frequency"
                if self.having(None, "omega", "i", "q"):
                    raise self._ask(cause, in_doubt=self.having("omega", "i", "q"))
                raise self._lacks(cause)
        elif signals:
            is_sure = self.settings.is_in_volts or self.headed[signals[0]].unit
            raise UnclearColumnsError(
                f"{label(signals[0])} {'is' if is_sure else 'looks like'} an instrument's signal, not a Rabi "
                f"frequency: if a photodiode gave it, use {_PHOTODIODE_FLAG}"
                f"{'' if is_sure else '; if it is not in volts, give its name and unit with --columns'}"
            )

    def check(self, *, is_guessed: bool) -> None:
        """Ask about whatever is still open."""
        self._check_drive()
        table, label = self.table, self.table.label
        has_rabi = self.is_trace or any(self.roles[column].unit for column in self.having("omega", "i"))
        also = "" if has_rabi else f"; but for volts from a photodiode use {_PHOTODIODE_FLAG}"
        for column, role in enumerate(self.roles):
            is_a_length = role.quantity is None and role.unit in SECONDS_US and _LENGTH_OF_A_STEP.search(role.name)
            if is_a_length and not self.having("time"):
                raise InputError(
                    f"the {label(column)} holds the lengths of steps, and not times: replace it by the time at which "
                    "each step starts, and add a last row with only the time at which the gate ends"
                )
            if not role.is_clear:
                if not table.headings:
                    raise self._ask("the table has no header that names each of its columns", also=also)
                if role.quantity:
                    raise self._ask(f"the unit of the {label(column)} is not clear", also=also)
                raise self._ask(f"the {label(column)} is not known", also=also)
            if role.quantity not in (SKIP, "time") and (first := self.having(role.quantity)[0]) != column:
                raise self._ask(f"{label(first)} and {label(column)} both give the {role.quantity}", in_doubt=[column])
        if self.having("detuning") and self.having("detuning_red"):
            raise self._ask("two columns give the two-photon detuning", in_doubt=self.having("detuning_red"))
        for heading in table.other_headings if is_guessed else ():
            role = role_of(heading)
            by_unit = next((each for each in ("detuning", "phase") if role.unit in FACTORS[each]), None)
            quantity = role.quantity or by_unit
            if quantity in FACTORS and quantity != "time" and not self.having(quantity):
                raise InputError(f"{quote(heading)} does not have a number for each row: fill it in, or delete it")
        parts = [each for each in ("omega", "i", "q") if self.having(each)]
        if not self.is_trace and parts not in (["omega"], ["i", "q"]):
            cause = "a waveform needs either omega, or both i and q"
            raise self._ask(cause, in_doubt=self.having("i", "q")) if "omega" in parts else self._lacks(cause, also)
        self._check_times(is_guessed)
        if self.having("phase") and (self.having("q") or any(map(table.is_complex, self.having("omega")))):
            raise self._ask(
                f"a complex Rabi frequency and {label(self.having('phase')[0])} both give the phase",
                in_doubt=self.having("phase"),
            )
        is_first_unnamed = bool(table.headings) and not table.heading(0)
        if is_guessed and is_first_unnamed and self.roles[0].quantity == SKIP and not _rises(table.values[:, 0]):
            raise self._ask("the header has fewer names than the table has columns", in_doubt=range(len(self.roles)))

    def _check_times(self, is_guessed: bool) -> None:
        times, label = self.having("time"), self.table.label
        if not times and self.settings.step_us is None:
            cause = "there is no column of times, and no sample interval or rate above the table"
            values = self.table.values.T
            rising = [each for each in self.having(SKIP) if _rises(values[each]) and not counts_rows(values[each])]
            if rising and is_guessed:
                raise self._ask(cause, in_doubt=rising)
            raise InputError(f"{cause}: give the time from one row to the next with --sample-interval-ns X")
        if times and self.settings.given_step_us:
            raise InputError(f"{label(times[0])} gives the times, so a sample interval is not allowed: leave it out")
        unused = [column for column in times if column not in self.clocks().values()]
        if self.is_trace:  # they are those of other channels
            self._leave_out(unused)
        elif unused:
            raise InputError(
                f"it is not clear which control {label(unused[0])} gives the times of: put each column of times just "
                "before its controls, name it as in detuning_time_us, or delete it"
            )

    def notes(self, *, is_guessed: bool) -> list[str]:
        """The warnings."""
        table, found = self.table, list(self.warnings)
        skipped = [column for column in self.having(SKIP) if column or not counts_rows(table.values[:, 0])]
        left_out = [*(map(table.label, skipped) if is_guessed else ()), *table.left_out]
        if is_guessed and not self.is_trace and table.layout:
            left_out += [f"{quote(name)}, which is not a column of numbers" for name in table.other_headings]
        if table.footer:
            left_out.append(f"what stands below the table, from {quote(table.footer[0].strip())} on")
        if table.doubt:
            found.append(f"A mark was read as a decimal mark, but {table.doubt}.")
        if left_out:
            found.append(f"Left out: {'; '.join(left_out[:8])}{' and more' * (len(left_out) > 8)}.")
        for key in self.settings.nonzero_names:
            if (quantity := role_of(key).quantity) == "detuning" and not self.having(quantity, "detuning_red"):
                found.append(f"The setting {quote(key)} is not a column, so the detuning was taken as 0.")
        if is_guessed and {"amp", "det"} <= {role.name for role in self.roles}:
            found.append("The columns have Pulser's names. If they have its signs too, they need --signs pulser.")
        return found

    def describe(self, column: int, values: np.ndarray) -> str:
        quantity = self.roles[column].quantity or SKIP
        unit = self.roles[column].unit if quantity in FACTORS else None
        size = np.abs(values) if np.iscomplexobj(values) else values
        in_unit = f" {SPELLING.get(unit, unit)}" if unit else ""
        is_complex = " in size, complex" * np.iscomplexobj(values)
        return (
            f"{LABELS[quantity]}: {self.table.label(column)}, {size.min():.6g} to {size.max():.6g}{in_unit}{is_complex}"
        )

"""Draws variants of one lesson, again and again until each question is fair."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from itertools import cycle, islice
from random import Random

from lodf_viz.course.choices import CannotBeListed
from lodf_viz.course.homework.questions import Question
from lodf_viz.course.homework.varied_grid import varied_grid
from lodf_viz.course.solution import LessonSolution
from lodf_viz.embedding import embed
from lodf_viz.model.errors import GridError
from lodf_viz.scene import DrawnGrid
from lodf_viz.solver import Solver

#: Some questions survive only small changes, as when a line is close to its rating. Draws take these in turn.
_SPREADS = (0.3, 0.3, 0.2, 0.1)
_TRIAL_DRAWS, _MOST_DRAWS = 24, 2_000


class _Draw:
    """One changed grid. A step may lay it out in its own way, so it is drawn for each layout."""

    def __init__(self, original: DrawnGrid, spread: float, random: Random) -> None:
        self._grid = varied_grid(original, spread, random)
        self._drawn: dict[DrawnGrid, DrawnGrid] = {}

    def fair_variant(self, question: Question) -> Question | None:
        original = question.solution.original
        with suppress(GridError):  # The question has no answer on this grid.
            if original not in self._drawn:
                self._drawn[original] = DrawnGrid(
                    embed(self._grid, like=original.embedding), Solver(self._grid), original
                )
            variant = question.on(self._drawn[original])
            return None if variant.flaw(question) else variant
        return None


class LessonVariants:
    """Trial draws, which are the same for every seed, decide which questions can be set.

    Attributes
    ----------
    questions
        The lesson's own, without those that are left out. ``notes`` says why they are.
    """

    def __init__(self, solutions: Sequence[LessonSolution]) -> None:
        self.lesson, self._original = solutions[0].lesson, solutions[0].original
        self.questions: list[Question] = []
        self.notes: list[str] = []
        # The steps in which the lesson's own number must be wrong, and the trial draws in which it is so in all.
        self._must_differ: set[int] = set()
        trials = [*islice(self._draws("trial"), _TRIAL_DRAWS)]
        self._differing = set(trials)
        for solution in solutions:
            if solution.prediction or solution.challenge:
                self._try(solution, trials)

    def variant(self, seed: int, number: int) -> list[Question]:
        """One for each of the ``questions``. It depends neither on the other lessons nor on the number of variants."""
        for draw in islice(self._draws(f"{seed} {number}"), _MOST_DRAWS):
            variants = []
            for question in self.questions:
                variant = draw.fair_variant(question)
                if not variant or (
                    question.solution.number in self._must_differ and variant.accepts_answer_of(question)
                ):
                    break
                variants.append(variant)
            else:
                return variants
        raise GridError(
            f"{self.lesson.path.name}: in {_MOST_DRAWS:,} draws, no grid made all its questions fair at once. "
            "Divide it into two lessons."
        )

    def _draws(self, seed: str) -> Iterator[_Draw]:
        # Python promises the same numbers in every version, which NumPy does not.
        random = Random(f"{seed} {self.lesson.title}")
        return (_Draw(self._original, spread, random) for spread in cycle(_SPREADS))

    def _try(self, solution: LessonSolution, trials: list[_Draw]) -> None:
        try:
            question = Question.of(solution)
        except CannotBeListed as cause:
            self.notes.append(cause.note(solution))
            return
        fair = {draw: variant for draw in trials if (variant := draw.fair_variant(question))}
        if len(fair) < 2:
            place = self.lesson.place_of(solution.number)
            self.notes.append(f"{place}: the question is left out, as changes make it trivial, tied or impossible.")
            return
        self.questions.append(question)
        differing = self._differing & {draw for draw in fair if not fair[draw].accepts_answer_of(question)}
        # Asking this of numbers that hardly vary, or of too many at once, would leave no draw.
        if question.number and len(differing) >= _TRIAL_DRAWS / 4:
            self._must_differ.add(solution.number)
            self._differing = differing

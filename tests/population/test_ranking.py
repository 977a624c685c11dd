import random

from asys_mcp.population import Entry, RunSettings, best, rank

PAPER = RunSettings(scoring="paper")


def entry(name, physics, flagged=False, numbers=3, status="scored", **others):
    losses = {"physics": physics, "ic": 0.0, **others} if status == "scored" else {}
    return Entry(name, None, "w", 1, None, 0.0, status, flagged, numbers, numbers, 10, losses)


def test_ranks_agree_with_counting_who_is_better():
    rng = random.Random(0)
    for _ in range(30):
        losses = [0.0, 1e-30, 1e-13, 1e-3, 0.5, 1e300]
        entries = [
            entry(str(i), rng.choice(losses), rng.random() < 0.3, data=rng.choice(losses)) for i in range(12)
        ]
        ranking = rank([*entries, entry("crashed", 0, status="failed")], PAPER)
        assert ranking.of("crashed") == {}
        for dimension in ("physics", "ic", "data"):
            keys = [(each.flagged, max(each.losses[dimension], 1e-12)) for each in entries]
            expected = [1 + sum(other < key for other in keys) for key in keys]
            assert [ranking.of(each.id)[dimension] for each in entries] == expected


def test_noise_in_the_last_digits_ties():
    ranking = rank([entry("a", 703.125), entry("b", 703.125 + 1e-11)], PAPER)
    assert ranking.of("a") == ranking.of("b")


def test_a_field_that_ignores_the_initial_data_is_not_the_best():
    entries = [entry("seed", 1.0), entry("zero", 0.0, ic=0.8), entry("good", 0.01, ic=1e-5)]
    assert best(entries, PAPER).id == best(entries, RunSettings(scoring="strict")).id == "good"


def test_a_solution_that_misses_the_observations_is_not_the_best():
    assert best([entry("wrong", 1e-9, data=0.1), entry("right", 1e-4, data=0.01)], PAPER).id == "right"


def test_the_best_is_clean_within_the_limit_and_the_smallest_of_equals():
    entries = [entry("cheat", 0.0, True), entry("large", 0.1, numbers=51), entry("a", 1.0, numbers=50)]
    limited = RunSettings(max_numbers=50)
    assert best(entries, PAPER).id == "large"
    assert best(entries, limited).id == rank(entries, limited).ordered("physics")[0].id == "a"
    assert best([*entries, entry("small", 1.0), entry("younger", 1.0)], limited).id == "small"
    assert best(entries[:1], PAPER) is None


def test_an_untrusted_figure_yields_to_a_trusted_one_under_strict_scoring_alone():
    doubted, strict = entry("doubted", 1e-6)._replace(trusted=False), RunSettings(scoring="strict")
    entries = [doubted, entry("trusted", 0.3, ic=0.5), entry("flagged", 0.0, True)]
    assert [each.id for each in rank(entries, strict).ordered("physics")] == ["trusted", "doubted", "flagged"]
    assert rank(entries, strict).of("doubted")["ic"] == 1
    assert best(entries, strict).id == "trusted"
    assert best(entries[::2], strict) == best(entries, PAPER) == doubted
    assert rank(entries, PAPER).of("doubted")["physics"] == 1

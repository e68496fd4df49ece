from schemas.wording import count_of, some_of, suggest_key, suggest_name


def test_counts_have_separators_and_plurals():
    assert [count_of(number, "site") for number in (0, 1, 1200)] == ["0 sites", "1 site", "1,200 sites"]


def test_a_long_list_says_how_much_is_left_out():
    assert some_of("abc", 3) == "a, b, c"
    assert some_of("abcd", 3) == "a, b, c and 1 more"
    assert some_of("abc", 3, total=2003) == "a, b, c and 2,000 more"


def test_the_nearest_is_suggested_or_else_the_choices():
    assert suggest_name("Nord", ["West", "Noord"]) == "did you mean 'Noord'?"
    assert suggest_name("7", ["West", "Noord"]) == "choose from Noord, West"
    assert suggest_key("sed", ["seed", "algorithm"]) == "did you mean seed?"
    assert suggest_key("x", ["seed", "algorithm"]) == "the keys here are seed, algorithm"

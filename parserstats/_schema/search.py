"""The settings of the search."""

from dataclasses import dataclass

from .settings import setting


@dataclass(frozen=True)
class Search:
    """How the parser searches unless it is told otherwise.

    Args:
        beam: A span keeps the edges whose merit is within this ratio of its best.
        beam_size: The most edges that a span keeps; 0 for any number.
        comma_constraint: Whether a phrase with a comma between its children must end at a comma or end the sentence.
        comma_tolerance: The comma constraint does not bind a label if more than this share of the treebank's phrases
            with that label and such a comma break it. Left and right modifiers are counted apart.
        noun_phrase_slack: Nats of extra beam for an NP that has only its head child.
        tag_ratio: The chart is offered the tags within this ratio of the tagger's best.
        tag_weight: The weight of the tagger's log probabilities in the score.
        twin_rules: Whether a phrase and the same phrase as a complement, such as NP and NP-A, are one edge until they
            are complete. Each may then take the frames and modifiers that training saw with the other.
        any_modifier: Whether a head may take a modifier that training never saw with it, and any phrase may be the
            whole sentence. Fewer sentences then need a retry, but some that would gain from one go without.
        boundary_weight: Without a first pass, the weight in an edge's merit of how well its phrase suits the tags
            just outside it, whether it ends there or takes another modifier.
        boundary_bonus: Without a first pass, the weight in the score of how well each phrase suits the tags around it.
            It applies only where the tagger has a say: if `tag_weight` is above 0, and some tag is not given.
        coarse_beam: With a first pass, the sentence is first parsed by its scores alone, and the chart builds only what
            is part of some such tree within this ratio of the best. 0 turns that off.
        coarse_weight: The weight, in an edge's merit, of how far its best coarse tree falls short of the best of all.
        narrowing: The nats by which a span's beam narrows for each nat by which its best coarse tree falls short.
        phrase_bias: Nats added to the first pass's log odds of every phrase. More of them trade precision for recall.
        sharpness: In sums over trees, each counts as its score's exponential, raised to this power.
        least_posterior: Above 0, the parser returns the tree whose brackets have the greatest total posterior, each
            less this amount, rather than the tree with the best score.
        work_per_token: The search of a sentence is given up, for a narrower one, after this many steps for each of
            its tokens. 0 for no limit.
        calibration_trees: The most trees that training holds back, to calibrate confidence on. Without a first pass,
            it does so only on request.
        restore_case: Whether to read a sentence that is all in capitals, small letters or title case as the treebank
            would have written it. Its tree still has the tokens as they were given.
    """

    beam: float = setting(1)
    beam_size: int = setting(0, 10**6)
    comma_constraint: bool = setting(0)
    noun_phrase_slack: float = setting(0, 100)
    tag_ratio: float = setting(1)
    tag_weight: float = setting(0, 100)
    twin_rules: bool = False
    any_modifier: bool = False
    boundary_weight: float = setting(0, 100, default=0.0)
    coarse_beam: float = setting(0, default=0.0)
    coarse_weight: float = setting(0.01, 100, default=1.0)
    narrowing: float = setting(0, 100, default=0.0)
    phrase_bias: float = setting(-100, 100, default=1.0)
    sharpness: float = setting(0.1, 10, default=1.0)
    least_posterior: float = setting(0, 1, default=0.0)
    work_per_token: int = setting(0, 10**12, default=0)
    calibration_trees: int = setting(0, default=0)
    restore_case: bool = False
    comma_tolerance: float = setting(0, 1, default=1.0)
    boundary_bonus: float = setting(0, 100, default=0.0)

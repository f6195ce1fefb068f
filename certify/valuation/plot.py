"""The marginal value of a seat against the seats left, with the fares and the protection levels."""

from certify.errors import InputError
from certify.output.escape import printable
from certify.output.figures import Figure, panels, whole_ticks
from certify.valuation.report import Valuation


def seat_value_figure(valuation: Valuation) -> Figure:
    """Draw what each class's booking costs the later ones. A level is where that meets its fare."""
    classes = valuation._policy.classes
    if classes is None:
        why = valuation.reasons.get("online", "no class earns anything")
        raise InputError(f"there are no protection levels to draw: {why}")
    figure, (panel,) = panels(1)
    figure.set_size_inches(8.5, 4.8)
    drawn = list(zip(classes.names, classes.levels, classes.curves, strict=False))
    for i, (name, level, curve) in enumerate(drawn):
        colour, fare = f"C{i}", float(level.reward)
        panel.axhline(fare, color=colour, linestyle=":", linewidth=1)
        label = f"{printable(name)[:24]}: fare {fare:g}, protect {level.protect}"
        panel.plot(
            *zip(*curve, strict=True), color=colour, drawstyle="steps-mid", label=f" {label}"
        )
        panel.plot([level.protect] * 2, [0, fare], "o--", color=colour, linewidth=1, markevery=[1])
    shown = f" (the first {len(drawn)} classes)" * (len(drawn) < len(classes.levels))
    panel.set(
        xlabel="seats left" if classes.size == 1 else "bookings that there is room for",
        ylabel="marginal value of a seat",
        title=f"What the last seat is worth to the classes that book later{shown}",
    )
    whole_ticks(panel)
    legend = panel.legend(
        title="Dotted lines are fares.\nDots are protection levels.",
        loc="center left",
        bbox_to_anchor=(1, 0.5),
        fontsize="small",
    )
    for text in legend.get_texts():
        text.set_parse_math(False)
    return figure

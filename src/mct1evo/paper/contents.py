"""The paper's figures and tables in its own order, with what stands for each in a study."""

from typing import NamedTuple


class Item(NamedTuple):
    number: str
    title: str
    figures: tuple[str, ...] = ()  # how their file names begin
    lacks: str = ""  # why the paper's public data cannot give it
    remark: str = ""  # on how ours differs from the paper's own
    findings: str = ""  # the analysis whose sentences belong here


CONTENTS = (
    Item("Figure 1", "Cells, glucose and lactate", ("fig1_",)),
    Item(
        "Figure 2",
        "MCT1 by flow cytometry",
        ("fig2B_", "gates_"),
        remark="Panels A and C need the raw events and the micrographs, which are not at hand.",
    ),
    Item("Figure 3", "The fitted model beside the data", ("fig3_", "fit_"), findings="bootstrap"),
    Item("Figure 4", "Equilibria in a constant medium", ("fig4_",)),
    Item(
        "Table S1",
        "The optimal parameter sets",
        remark="A lower R does not make a set the more plausible one. The authors also narrowed "
        "their search to match the measured MCT1 distributions, which are not at hand and are not "
        "part of R.",
    ),
    Item(
        "Table S2",
        "Bootstrap statistics",
        remark="The authors' refits fill a far smaller box than the paper's stated bounds, so a "
        "search over those bounds cannot be expected to give their intervals.",
    ),
    Item("Table S3", "Optimum and bootstrap statistics, with the rescue"),
    Item(
        "Figure S1",
        "Figure 1 for a second cell line",
        ("figS1_",),
        "It needs the MCF7 series, which is not at hand.",
    ),
    Item(
        "Figure S2",
        "Cell death",
        ("figS2_",),
        "It needs the apoptosis series, which is not at hand.",
    ),
    Item(
        "Figure S3",
        "Cytometry of both cell lines",
        lacks="It needs the raw cytometry events, which are not at hand.",
    ),
    Item("Figure S4", "mRNA", ("figS4_",), "It needs the RT-qPCR series, which are not at hand."),
    Item("Figure S5", "The rival models", ("figS5_",)),
    Item("Figure S6", "Bootstrap distributions", ("figS6_", "refits_")),
    Item("Figure S7", "Mean MCT1 in the long term", ("figS7_",), findings="long_term"),
    Item("Figure S8", "One parameter varied at a time", ("figS8_",)),
    Item("Figure S9", "The approach to equilibrium", ("figS9_",)),
    Item("Figure S10", "The model fitted with the rescue", ("figS10_",)),
    Item("Figure S11", "Bootstrap distributions, with the rescue", ("figS11_",)),
)

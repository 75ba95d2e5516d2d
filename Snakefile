# The study, from the workbook to the report. Read workflow/rules/common.smk first.


include: "workflow/rules/common.smk"
include: "workflow/rules/ingest.smk"
include: "workflow/rules/calibrate.smk"
include: "workflow/rules/bootstrap.smk"
include: "workflow/rules/posterior.smk"
include: "workflow/rules/predict.smk"
include: "workflow/rules/report.smk"


for own_rules in OWN_RULE_FILES:

    include: own_rules


rule all:
    default_target: True
    input:
        rules.report.output,
        rules.own.input if OWN_RULE_FILES else [],

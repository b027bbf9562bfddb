"""HiGHS under a budget."""

import highspy

from orgplan_services.runtime.budget import Budget


def new_model() -> highspy.Highs:
    model = highspy.Highs()
    model.setOptionValue("output_flag", False)
    model.setOptionValue("threads", 1)
    model.setOptionValue("mip_rel_gap", 1e-7)
    model.setOptionValue("mip_feasibility_tolerance", 1e-8)
    return model


def run(model: highspy.Highs, budget: Budget, *, integer: bool) -> bool:
    """Says whether the model was solved to the end. Under an iteration limit, an iteration is a node."""

    def interrupt(event: highspy.HighsCallbackEvent) -> None:
        event.interrupt(budget.expired)

    # HiGHS counts an LP's limit from the model's first run, and a MIP's from this one.
    model.setOptionValue("time_limit", budget.remaining + (0.0 if integer else model.getRunTime()))
    if budget.iteration_limit is not None:
        model.setOptionValue("mip_max_nodes", min(budget.iteration_limit, highspy.kHighsIInf))
    callback = model.cbMipInterrupt if integer else model.cbSimplexInterrupt
    callback.subscribe(interrupt)
    model.run()
    callback.unsubscribe(interrupt)
    return bool(model.getModelStatus() == highspy.HighsModelStatus.kOptimal)

"""The layouts of claim files. To add one, write a module here, list it below, and allow its name
in `Source.layout`."""

from claimlife.ingest.layouts import loss_run, ncci_call
from claimlife.ingest.layouts.interface import Layout

LAYOUTS = {
    "loss_run": Layout(loss_run.read, lists_closed_claims=True),
    "ncci_call": Layout(ncci_call.read, lists_closed_claims=False),
}

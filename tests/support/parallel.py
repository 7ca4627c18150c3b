"""Runs programs under mpirun, on this machine alone and with more ranks than cores if need be."""

from .programs import binary

LOCAL = {
    "OMPI_MCA_plm": "isolated",
    "OMPI_MCA_pml": "ob1",
    "OMPI_MCA_btl": "self,vader",
    "OMPI_MCA_osc": "sm",
    "OMPI_MCA_oob_tcp_if_include": "lo",
    "HWLOC_COMPONENTS": "-gl",
    # Containers often have no other user, and forbid reading another process's memory.
    "OMPI_ALLOW_RUN_AS_ROOT": "1",
    "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
    "OMPI_MCA_btl_vader_single_copy_mechanism": "none",
}
CROWDED = ("--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1")


def launch(case, ranks, program, *arguments, options=CROWDED, timeout=200):
    """Whatever the outcome. A hang ends as a failure, after `timeout` seconds."""
    command = (*options, "--timeout", timeout, "-np", ranks, binary(program), *arguments)
    return case.run("mpirun", *command, env=LOCAL)


def solve(case, ranks, solver="simpleC", **options):
    """Like Case.solve."""
    result = launch(case, ranks, solver, "-parallel", **options)
    assert result.status == 0, f"{solver} failed on {ranks} ranks with {result}"
    assert result.converged or not case.is_steady, f"{solver} did not converge: {result}"
    return result

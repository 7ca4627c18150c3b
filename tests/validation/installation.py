"""A fresh clone gives a prefix and a package that work without it, for a user who is not root."""

import os
import re
import shutil

from support import ROOT, Case, Study, parallel

WITHOUT_AVX2 = "GLIBC_TUNABLES=glibc.cpu.hwcaps=-AVX2"
TWINS = "glibc-hwcaps/x86-64-v3"

home = Case()
home.path.parent.chmod(0o755)
home.path.chmod(0o777)
UNPRIVILEGED = ["setpriv", "--reuid=nobody", "--regid=nogroup", "--clear-groups"]


def as_user(*command):
    """With no environment but the system's PATH."""
    bare = ["env", "-i", "PATH=/usr/bin:/bin", f"HOME={home.path}", "OMP_NUM_THREADS=1"]
    return home.execute(*(UNPRIVILEGED if os.getuid() == 0 else []), *bare, *command).stdout


def libraries(folder):
    """Without the linker scripts, which have such names too."""
    return [file for file in folder.glob("*.so*") if file.read_bytes().startswith(b"\x7fELF")]


def uses_avx(file):
    return "%ymm" in home.execute("objdump", "-d", "--no-show-raw-insn", file).stdout


def check_prefix(study, title, prefix):
    solver = prefix / "bin/simpleC"
    for name, settings in (("vector", []), ("plain", [WITHOUT_AVX2])):
        case = f"{title}-{name}"
        as_user("cp", "-R", prefix / "share/couplet/tutorials/planeExpansion", case)
        log = as_user(*settings, solver, "-case", case)
        study.check(f"{case}: the tutorial converges", "solution converged" in log)
        twins = TWINS in as_user(*settings, "ldd", solver)
        capable = "x86-64-v3 (supported" in as_user(*settings, "ld.so", "--help")
        study.check(f"{case}: AVX2 libraries are {'' if twins else 'not '}loaded", twins == capable)
    as_user(prefix / "bin/caseToVTK", "-case", case)
    log = as_user(prefix / "lib/couplet/openfoam/simpleFoam", "-case", case, "-dry-run")
    study.check(f"{title}: simpleFoam is ours", "in place of simpleFoam" in log)
    study.check(f"{title}: completion is there", (prefix / "share/bash-completion/completions/piso").exists())
    study.check(f"{title}: the man page has the options", "postProcess" in (prefix / "share/man/man1/piso.1").read_text())
    if (prefix / "lib/libcoupletMpi.so").exists():
        case = f"{title}-parallel"
        as_user("cp", "-R", prefix / "share/couplet/tutorials/planeExpansion", case)
        local = [f"{name}={value}" for name, value in parallel.LOCAL.items()]
        launcher = [*local, "mpirun", *parallel.CROWDED, "-np", "2"]
        log = as_user(*launcher, solver, "-parallel", "-case", case)
        study.check(f"{case}: the tutorial converges", "solution converged" in log)


with Study() as study:
    clone = home.path / "clone"
    home.execute("git", "clone", "--quiet", f"file://{ROOT}", clone)
    home.execute(clone / "Allwmake", "-package", env={"CCACHE_BASEDIR": str(clone)})
    home.execute("cmake", "--install", clone / "build-package", "--prefix", "prefix")
    package = shutil.copy(next(clone.glob("build-package/*.deb")), home.path)
    clone.rename(home.path / "moved").chmod(0o700)

    home.execute("dpkg-deb", "--extract", package, "unpacked")
    unpacked = home.path / "unpacked/usr"
    check_prefix(study, "prefix", home.path / "prefix")
    check_prefix(study, "package", unpacked)

    depends = set(re.findall(r"[\w.+-]+", home.execute("dpkg-deb", "-f", package, "Depends").stdout))
    study.check("the package names what it needs", {"openfoam", "libgomp1", "libfmt9"} <= depends)
    plain = [*unpacked.glob("bin/*"), *libraries(unpacked / "lib")]
    study.check("no program or plain library holds AVX", not any(map(uses_avx, plain)))
    twins = libraries(unpacked / "lib" / TWINS)
    study.check(f"the {len(twins)} vector libraries do", twins and all(map(uses_avx, twins)))

    as_user(unpacked / "bin/newSolver", "mine")
    as_user("cmake", "-S", "mine", "-B", "mine/build")
    as_user("cmake", "--build", "mine/build")
    study.check("a new solver passes", "100% tests passed" in as_user("ctest", "--test-dir", "mine/build"))

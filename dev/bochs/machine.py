"""Runs programs in Linux on a CPU that Bochs emulates."""

import getpass
import os
import re
import shutil
import subprocess
import tempfile
from dataclasses import dataclass
from pathlib import Path

CACHE = Path(os.environ.get("XDG_CACHE_HOME", Path.home() / ".cache"), "xchacha20decbrw1305")

KERNEL_OPTIONS = [
    "initrd=/initrd",
    "console=ttyS0,115200",
    # Bochs 2.7 misdescribes these features, and Linux would answer by turning off all of AVX.
    "clearcpuid=pku,xsavec,xsaves,fsrm,erms",
    # The rest shorten the boot.
    "quiet",
    "mitigations=off",
    "nokaslr",
    "cryptomgr.notests",
]

MACHINE = """\
megs: 512
boot: cdrom
ata0-master: type=cdrom, path=boot.iso, status=inserted
com1: enabled=1, mode=file, dev=console.txt
clock: sync=none
display_library: term
sound: driver=dummy
speaker: enabled=0
log: bochs.log
error: action=ignore
panic: action=fatal
"""


@dataclass
class Program:
    path: Path
    arguments: str


def output_of(*command: str | Path, folder: Path | None = None, stdin: bytes = b"") -> bytes:
    return subprocess.check_output(command, cwd=folder, input=stdin)


def kernel() -> Path:
    """Debian's smallest kernel, fetched on first use."""
    image = CACHE / "vmlinuz"
    if not image.exists():
        CACHE.mkdir(parents=True, exist_ok=True)
        relations = output_of("apt-cache", "depends", "linux-image-cloud-amd64").decode()
        package = re.findall(r"Depends: (linux-image-\S+)", relations)[0]
        with tempfile.TemporaryDirectory(dir=CACHE) as name:
            folder = Path(name)
            as_this_user = f"-oAPT::Sandbox::User={getpass.getuser()}"
            output_of("apt-get", "download", "-qq", as_this_user, package, folder=folder)
            output_of("dpkg", "--extract", next(folder.glob("*.deb")), folder)
            next(folder.glob("boot/vmlinuz*")).replace(image)
    return image


def with_adox_trapped(program: bytes) -> bytes:
    """Puts a breakpoint over the prefix of each 64-bit `adox`, for src/adox.rs to handle."""
    return re.sub(rb"\xf3(?=[\x48-\x4f]\x0f\x38\xf6)", b"\xcc", program)


def initial_ram_disk(root: Path, adox_handler: Path, programs: list[Program]) -> bytes:
    commands = " && ".join(f"/{program.path.name} {program.arguments}" for program in programs)
    init = [
        "#!/busybox sh",
        "export LD_PRELOAD=/adox.so ADOX_IS_TRAPPED=1",
        f"({commands}) >report 2>&1",
        'echo "exit status $?" >>report',
        "/busybox sed 's/^/guest: /' report",
        # Lets the serial line drain.
        "/busybox sleep 1",
        "/busybox poweroff -f",
    ]
    files = {
        "init": "\n".join(init).encode(),
        "busybox": Path("/bin/busybox").read_bytes(),
        "adox.so": adox_handler.read_bytes(),
    }
    for program in programs:
        files[program.path.name] = with_adox_trapped(program.path.read_bytes())
        for library in re.findall(r"/(\S+) \(0x", output_of("ldd", program.path).decode()):
            files[library] = Path("/", library).read_bytes()
    for name, contents in files.items():
        (root / name).parent.mkdir(parents=True, exist_ok=True)
        (root / name).write_bytes(contents)
        (root / name).chmod(0o755)
    names = output_of("find", ".", folder=root)
    return output_of("cpio", "--create", "--format=newc", "--quiet", folder=root, stdin=names)


def write_boot_disc(folder: Path, ram_disk: bytes) -> None:
    disc = folder / "disc"
    disc.mkdir()
    shutil.copy(kernel(), disc / "linux")
    shutil.copy("/usr/lib/ISOLINUX/isolinux.bin", disc)
    shutil.copy("/usr/lib/syslinux/modules/bios/ldlinux.c32", disc)
    (disc / "initrd").write_bytes(ram_disk)
    (disc / "isolinux.cfg").write_text(f"default /linux {' '.join(KERNEL_OPTIONS)}\n")
    bootable = ["-b", "isolinux.bin", "-no-emul-boot", "-boot-load-size", "4", "-boot-info-table"]
    command = ["xorrisofs", "-quiet", "-o", "boot.iso", *bootable, "disc"]
    subprocess.run(command, cwd=folder, check=True, capture_output=True)


def boot(folder: Path, cpu: str, most_seconds: int) -> str:
    """What the machine wrote to its console before it stopped."""
    (folder / "machine").write_text(f"cpu: model={cpu}, ips=200000000\n{MACHINE}")
    # Debian's build starts in its debugger.
    (folder / "debugger").write_text("continue\n")
    limit = ["timeout", "--signal=KILL", str(most_seconds)]
    # Powering off is an error to Bochs, so its exit status says nothing.
    bochs = subprocess.run(
        [*limit, "bochs", "-q", "-f", "machine", "-rc", "debugger"],
        cwd=folder,
        env=os.environ | {"TERM": "vt100"},
        stdin=subprocess.DEVNULL,
        capture_output=True,
    )
    console = folder / "console.txt"
    written = console.read_bytes() if console.exists() else bochs.stderr
    return written.decode(errors="replace").replace("\r", "")


def run(cpu: str, adox_handler: Path, programs: list[Program], most_seconds: int) -> list[str]:
    """What the programs print, in turn until one fails, and then a line with the exit status."""
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        write_boot_disc(folder, initial_ram_disk(folder / "root", adox_handler, programs))
        console = boot(folder, cpu, most_seconds)
    report = re.findall(r"^guest: (.*)", console, re.M)
    return report or ["the guest gave no report", *console.splitlines()[-20:]]

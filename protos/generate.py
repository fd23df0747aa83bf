"""Regenerates the Python stubs and Envoy's descriptor set. With --check, fails if they are stale."""

import sys
import tempfile
from pathlib import Path

from google.rpc import error_details_pb2
from grpc_tools import protoc

PROTOS = Path(__file__).resolve().parent
STUBS = PROTOS / "python" / "equicore_wire" / "v1"
DESCRIPTORS = PROTOS.parent / "deploy" / "envoy" / "equicore.binpb"


def compile_protos(*arguments: str) -> None:
    includes = PROTOS, Path(error_details_pb2.__file__).parents[2], Path(protoc.__file__).with_name("_proto")
    sources = sorted(str(path) for path in PROTOS.glob("equicore/v1/*.proto"))
    if protoc.main(["protoc", *(f"-I{folder}" for folder in includes), *arguments, *sources]):
        sys.exit("protoc failed")


def generate() -> dict[Path, bytes]:
    with tempfile.TemporaryDirectory() as scratch:
        compile_protos(*(f"--{kind}_out={scratch}" for kind in ("python", "pyi", "grpc_python")))
        # Envoy writes an error as JSON only if it knows the types of its details.
        compile_protos(f"--descriptor_set_out={scratch}/set", "--include_imports", "google/rpc/error_details.proto")
        files = {DESCRIPTORS: Path(scratch, "set").read_bytes(), STUBS / "__init__.py": b""}
        for path in Path(scratch, "equicore", "v1").iterdir():
            if not path.name.endswith("_grpc.py") or path.name.startswith("service"):
                files[STUBS / path.name] = move_to_wire_package(path.read_text("utf-8"), path.stem).encode()
    return files


def move_to_wire_package(source: str, module: str) -> str:
    source = source.replace("from equicore.v1 import", "from equicore_wire.v1 import")
    return source.replace(f"'equicore.v1.{module}'", f"'equicore_wire.v1.{module}'")


def main() -> None:
    files = generate()
    stale = [path for path, content in files.items() if not path.exists() or path.read_bytes() != content]
    stale += [path for path in STUBS.glob("*.py*") if path not in files]
    if "--check" in sys.argv:
        sys.exit(f"stale; run `make stubs`: {', '.join(path.name for path in stale)}" if stale else 0)
    for path in stale:
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(files[path]) if path in files else path.unlink()


if __name__ == "__main__":
    main()

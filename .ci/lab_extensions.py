"""Print the options that turn on this environment's own server extensions, such as the terminal."""

import sys
from pathlib import Path

from jupyter_server.extension.config import ExtensionConfigManager

own = ExtensionConfigManager(read_config_path=[str(Path(sys.prefix, "etc", "jupyter"))])
for name, is_on in own.get_jpserver_extensions().items():  # type: ignore[no-untyped-call]
    print(f"--ServerApp.jpserver_extensions={name}={is_on}")

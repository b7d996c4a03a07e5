"""Sets Superset up and serves it on loopback, in one process, since each start is slow.

It runs in Superset's environment, and writes its port to the file that it is given.
"""

import os
import sys
from pathlib import Path

from flask_migrate import upgrade
from superset.app import create_app
from superset.extensions import appbuilder
from werkzeug.serving import make_server

app = create_app()
with app.app_context():
    upgrade()
    appbuilder.add_permissions(update_perms=True)
    appbuilder.sm.sync_role_definitions()
    role, password = appbuilder.sm.find_role("Admin"), os.environ["ADMIN_PASSWORD"]
    appbuilder.sm.add_user("admin", "Admin", "Admin", "admin@localhost", role, password)
server = make_server("127.0.0.1", 0, app, threaded=True)
Path(sys.argv[1]).write_text(str(server.port))
server.serve_forever()

"""A web service: POST a case as a JSON object, and get its decision.

`python service.py RULES.lp ...` prints its port.
"""

import json
import sys
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

from clingo_pref import PreferenceError, RuleBase

rules = RuleBase(files=sys.argv[1:], timeout=2.0)


class Handler(BaseHTTPRequestHandler):
    def do_POST(self) -> None:
        try:
            decision = rules.decide(json.loads(self.rfile.read(int(self.headers["Content-Length"] or 0))))
            code = 200 if decision.status == "ok" else 422
            reply = {name: getattr(decision, name) for name in ("status", "detail", "values", "by")}
        except (ValueError, PreferenceError) as problem:
            code, reply = 400, {"detail": str(problem)}
        self.send_response(code)
        self.send_header("Content-Type", "application/json")
        self.end_headers()
        self.wfile.write(json.dumps(reply, default=str).encode())


with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
    print(server.server_port, flush=True)
    server.serve_forever()

"""A Flask site that signs its users in with Authlib."""

import os
import secrets

from authlib.integrations.base_client import OAuthError
from authlib.integrations.flask_client import OAuth
from flask import Flask, abort, jsonify, redirect, session, url_for
from werkzeug import Response

app = Flask(__name__)
app.secret_key = secrets.token_bytes()


def save_token(token: dict[str, object], **_replaced: str | None) -> None:
    """Keep each new token, since a refresh token works only once."""
    session["token"] = token


tenure = OAuth(app).register(
    "tenure",
    server_metadata_url=os.environ["ISSUER"] + "/.well-known/openid-configuration",
    client_id="app",
    client_secret=os.environ["CLIENT_SECRET"],
    client_kwargs={"scope": "openid email", "code_challenge_method": "S256"},
    fetch_token=lambda: session.get("token"),
    update_token=save_token,
)


@app.get("/login")
def login() -> Response:
    return tenure.authorize_redirect(url_for("callback", _external=True))


@app.get("/callback")
def callback() -> Response:
    save_token(tenure.authorize_access_token())
    return redirect("/")


@app.get("/")
def home() -> Response:
    if "token" not in session:
        abort(401)
    # Authlib refreshes first if the token has under a minute left.
    try:
        reply = tenure.get(tenure.load_server_metadata()["userinfo_endpoint"])
    except OAuthError as error:
        if error.error != "invalid_grant":
            raise
        session.clear()
        abort(401)
    if reply.status_code == 401:
        session.clear()
        abort(401)
    reply.raise_for_status()
    token = session["token"]["access_token"]
    return jsonify(email=reply.json()["email"], access_token=token)


app.run("127.0.0.1", int(os.environ["PORT"]))

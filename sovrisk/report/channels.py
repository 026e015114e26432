"""Send a message through Apprise. A channel is only ever spoken of by its name."""

import logging
import os

import apprise
from pydantic import SecretStr

# Apprise and the library under it log the URLs that they call. A filter outlasts Prefect's
# setting up of logging, which switches a disabled logger on again.
for _name in ("apprise", "urllib3.connectionpool", "urllib3.util.retry"):
    logging.getLogger(_name).addFilter(lambda record: False)


def send(url: SecretStr, message: str) -> str | None:
    """Deliver a message whose first line is its title. Return what went wrong, if anything."""
    address = url.get_secret_value()
    if address.startswith("env:"):
        variable = address.removeprefix("env:")
        address = os.environ.get(variable, "")
        if not address:
            return f"the environment variable {variable} is not set"
    sender = apprise.Apprise(asset=apprise.AppriseAsset(app_id="sovrisk", app_desc="sovrisk"))
    if not sender.add(address):
        return "its URL is not one that Apprise knows; check it against Apprise's list of services"
    if "overflow=" not in address:  # A service would refuse too long a digest, week after week.
        for service in sender:
            service.overflow_mode = apprise.OverflowMode.SPLIT
    title, _, body = message.partition("\n")
    if not sender.notify(title=title, body=body or title, body_format=apprise.NotifyFormat.TEXT):
        return "the service could not be reached or refused the message; check its URL"
    return None

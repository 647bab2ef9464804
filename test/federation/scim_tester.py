"""Runs scim2-tester against the base URL and token given as arguments."""

import sys
from collections import Counter

from httpx2 import Client
from scim2_client.engines.httpx2 import SyncSCIMClient
from scim2_tester import Status, check_server


def main(base_url: str, token: str) -> int:
    """Prints every check that did not pass, and returns the exit status."""
    http = Client(base_url=base_url, headers={"Authorization": f"Bearer {token}"}, trust_env=False)
    results = check_server(SyncSCIMClient(http), seed=1)
    passed = {Status.SUCCESS, Status.COMPLIANT}
    for result in results:
        if result.status not in passed:
            print(result.status.name, result.resource_type, result.title, result.reason)
    counts = Counter(result.status for result in results)
    print(", ".join(f"{count} {status.name}" for status, count in counts.items()))
    return 0 if results and counts.keys() <= passed else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))

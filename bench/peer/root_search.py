"""Times one equilibrium: python3 -m peer.root_search MODEL."""

import json
import sys
import time

from peer.market import read


def main() -> None:
    market, _ = read(sys.argv[1])
    start = time.perf_counter()
    _, price = market.equilibrium()
    print(json.dumps({"seconds": time.perf_counter() - start, "price": price.tolist()}))


if __name__ == "__main__":
    main()

"""How an issued file carries its frozen JSON: a PDF as an associated file, and a printable page in a link."""

import base64
import binascii

FILE_NAME = "frozen.json"

_LINK_START = f'<link rel="attachment" title="{FILE_NAME}" href="data:application/json;base64,'


def carrying(html: str, frozen: bytes) -> str:
    """In base 64, so that its bytes hold whatever its text is."""
    return html.replace("</head>", f'{_LINK_START}{base64.b64encode(frozen).decode()}">\n</head>', 1)


def carried_by(html: bytes) -> bytes | None:
    try:
        return base64.b64decode(html.partition(_LINK_START.encode())[2].partition(b'"')[0], validate=True) or None
    except binascii.Error:
        return None

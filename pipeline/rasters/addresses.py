"""Addresses of files on the web and in object stores: GDAL's names for them, and what of them may be shown."""

from __future__ import annotations

import re
from urllib.parse import parse_qs, unquote

_STORES = {"s3": "vsis3", "gs": "vsigs", "gcs": "vsigs", "az": "vsiaz", "abfs": "vsiadls", "oss": "vsioss"}
_HANDLERS = r"vsi(?:curl|s3|gs|az|adls|oss|swift|hdfs|webhdfs)(?:_streaming)?[/?]"
_SCHEMES = rf"(?:https?|ftp|{'|'.join(_STORES)})://"
_SUBDATASET = r'(?:\w{2,}:(?:\w+:)?"?)?'
_ADDRESS = re.compile(rf"{_SUBDATASET}(?:(?:/vsi\w+/?\{{?)*/{_HANDLERS}|{_SCHEMES})", re.IGNORECASE)
_BARE = re.compile(rf"({_SUBDATASET}?)({_SCHEMES})", re.IGNORECASE)
_ANYWHERE = re.compile(rf"/{_HANDLERS}|\b{_SCHEMES}", re.IGNORECASE)


def is_address(name: object) -> bool:
    """Such as https://…, s3://…, /vsicurl/… or NETCDF:"https://…":red."""
    return isinstance(name, str) and bool(_ADDRESS.match(name))


def holds_address(text: str) -> bool:
    return bool(_ANYWHERE.search(text))


def gdal_name(name: str) -> str:
    """The name by which GDAL reads only the parts that it needs. Given a bare address it would download all."""
    bare = _BARE.match(name)
    if bare is None:
        return name
    scheme = bare[2].lower()
    start = f"/{_STORES[scheme[:-3]]}/" if scheme[:-3] in _STORES else f"/vsicurl/{scheme}"
    return f"{bare[1]}{start}{name[bare.end() :].replace(' ', '%20') if 'curl' in start else name[bare.end() :]}"


def public(name: str) -> str:
    """A name without the query, user and password of its address, where signatures and keys go."""
    if not holds_address(name):
        return name
    name = re.sub(r'/vsicurl\?([^"}]*)', lambda given: parse_qs(given[1]).get("url", [""])[0], name)
    name = re.sub(r"(?<=://)[^/?]*@", "", name)
    return re.sub(r'\?[^"}]*', "", re.sub(r"/vsicurl(_streaming)?/(?=\w+://)", "", name))


def path_in(address: str) -> str:
    """The host, folders and file of an address, as a relative path that any system takes."""
    parts = unquote(re.sub(r"^.*?(://|/vsi\w+/)", "", public(address))).split("/")
    return "/".join(safe_name(part) for part in parts if part)


def safe_name(text: str) -> str:
    """Somebody else's `text` as the name of a file, which is not hidden and cannot leave its folder."""
    return re.sub(r'[\x00-\x1f\ud800-\udfff<>:"/\\|?*]+|^\.+', "_", text)

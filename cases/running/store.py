"""Finished FE runs and ratings, kept in an SQLite file so that no job repeats them. Format 1."""

import json
import os
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict
from pathlib import Path

from soffit.cases.inputs.errors import CaseError
from soffit.fem.failure import Event
from soffit.fem.jobs import Outcome

_APPLICATION, _FORMAT = 0x534F4646, 1  # "SOFF"
_RATING = "rating:"  # starts the key of a rating. They share the table of the runs, so the format is as it was.
_KEPT = "The runs already stored are kept."
_DAMAGED = "the store is damaged, or is not a store of Soffit. It was left as it is: move it, or use another --store."


class RunStore:
    """Each access has its own connection and transaction, so threads and other jobs can share the file."""

    def __init__(self, folder: str | os.PathLike[str]) -> None:
        self.path = Path(folder) / "runs.sqlite"
        with self._opened(create=True) as database:
            database.execute("BEGIN IMMEDIATE")
            application, version = (
                database.execute(f"PRAGMA {k}").fetchone()[0] for k in ("application_id", "user_version")
            )
            if not application and not database.execute("SELECT count(*) FROM sqlite_master").fetchone()[0]:
                database.execute("CREATE TABLE runs (key TEXT PRIMARY KEY, outcome TEXT NOT NULL, checksum INTEGER)")
                database.execute(f"PRAGMA application_id = {_APPLICATION}")
                database.execute(f"PRAGMA user_version = {_FORMAT}")
            elif application != _APPLICATION or database.execute("PRAGMA quick_check").fetchone()[0] != "ok":
                raise CaseError(f"{self.path}: {_DAMAGED}")
            elif version > _FORMAT:
                raise CaseError(f"{self.path}: a later Soffit wrote this store. Upgrade, or use another --store.")
            database.execute("COMMIT")

    def get(self, key: str) -> Outcome | None:
        if (text := self._text(key)) is None:
            return None
        data = json.loads(text)
        events, strains = tuple(Event(**event) for event in data["events"]), tuple(data.get("added_strains", ()))
        return Outcome(**data | {"events": events, "added_strains": strains, "reused": True})

    def put(self, key: str, outcome: Outcome) -> None:
        self._put(key, json.dumps({name: value for name, value in asdict(outcome).items() if name != "reused"}))

    def rating(self, key: str) -> str | None:
        return self._text(_RATING + key)

    def put_rating(self, key: str, text: str) -> None:
        self._put(_RATING + key, text)

    def _text(self, key: str) -> str | None:
        with self._opened() as database:
            row = database.execute("SELECT outcome, checksum FROM runs WHERE key = ?", (key,)).fetchone()
        # SQLite notices damage to its structure, but not a changed digit.
        if row is not None and _checksum(key, row[0]) != row[1]:
            raise CaseError(f"{self.path}: {_DAMAGED}")
        return None if row is None else str(row[0])

    def _put(self, key: str, text: str) -> None:
        with self._opened() as database:
            database.execute("INSERT OR IGNORE INTO runs VALUES (?, ?, ?)", (key, text, _checksum(key, text)))

    @contextmanager
    def _opened(self, create: bool = False) -> Iterator[sqlite3.Connection]:
        try:
            if create:
                self.path.parent.mkdir(parents=True, exist_ok=True)
            with closing(sqlite3.connect(self.path, timeout=60.0, isolation_level=None)) as database:
                yield database
        except OSError as error:
            raise CaseError(
                f"{self.path.parent}: cannot hold a store ({error.strerror}). Use another --store."
            ) from None
        except sqlite3.Error as error:
            kind = getattr(error, "sqlite_errorcode", 0) & 0xFF
            if kind in (sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR):
                fault = f"cannot be written: the disk is full or failing. Free some space and run again. {_KEPT}"
            elif kind in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED):
                fault = f"another program has locked it for a minute. Close that and run again. {_KEPT}"
            elif kind in (sqlite3.SQLITE_READONLY, sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_PERM):
                fault = "cannot be opened for writing. Check its permissions, or use another --store."
            else:
                fault = _DAMAGED
            raise CaseError(f"{self.path}: {fault}") from None


def _checksum(key: str, text: object) -> int:
    return zlib.crc32(f"{key}{text}".encode())

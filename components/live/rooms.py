"""Rooms and seats in the store. Every key expires, and is written only if it is as the writer last read it.

    room:CODE       the teacher's plan, and who is present      written by the teacher's requests
    slot:N          one of the rooms that the host allows       taken, then renewed, by that teacher
    seat:CODE:N     a student's name and latest message         taken, then rewritten, by that student

A removed student may no longer write, and the teacher's next request frees their seat.
The browsers hold everything that matters, so after any loss they open the room and take their seats again.
"""

import hashlib
import random
from typing import Any

from pydantic_core import from_json, to_json

from dsvm_core.base.errors import InputError

from ..storage.store import Store
from ..storage.uploads import private_key
from .limits import RateLimiter, Refused, address_key, over_fair_share
from .messages import SEATS, FromStudent, Joining, Message, Steering, kernels

PREFIX = "class:3:"  # the number rises with the form of the records, so that an upgrade reads no old one
CODE_LETTERS = "BCDFGHJKLMNPQRSTVWXZ23456789"  # no vowels, so no words, and nothing to take for 0 or 1
CODE_LENGTH = 5
SILENT_SECONDS = 10
KEEP_SECONDS = 600
RENEW_SLOT_SECONDS = 60
LIFE_SECONDS = 4 * 3600
LEAST_GAP = 0.03  # seconds between two messages from one browser
ENDED = "This class has ended."

Record = dict[str, Any]


def code_of(secret: str) -> str:
    """Return the code of this teacher's room. So nobody picks a code, and a lost room comes back under the same one."""
    digest = hashlib.sha256(private_key(secret, "code").encode()).digest()
    return "".join(CODE_LETTERS[byte % len(CODE_LETTERS)] for byte in digest[:CODE_LENGTH])


def _identity(secret: str) -> str:
    """Return a name for a browser that may be shown, since the secret cannot be found from it."""
    return private_key(secret, "class")[:16]


class Rooms:
    def __init__(self, store: Store, most: int) -> None:
        self._store = store
        self._most = most
        self._joining_limit = RateLimiter(store, "join")
        self._opening_limit = RateLimiter(store, "open")

    # The teacher

    def open(self, secret: str, address: str, steering: Steering) -> bool:
        """Open a room, or take over this teacher's own from another tab. Return whether it is new."""
        code = code_of(secret)
        teacher = _identity(secret)
        while True:
            old = self._read(f"room:{code}")
            if old and old["teacher"] == teacher:
                if old["plan"]["phase"] == "closed":
                    raise Refused(410, ENDED)
                room = old
            else:
                self._opening_limit.check(address)
                self._opening_limit.count(address)  # opening a room also tries a code
                if old:
                    raise Refused(409, "That code is in use: start a class again, to get another.")
                room = self._new_room(code, teacher, address, steering)
            if self._replace(f"room:{code}", old, room | {"tab": steering.tab}):
                return old is None

    def _new_room(self, code: str, teacher: str, address: str, steering: Steering) -> Record:
        return {
            "teacher": teacher,
            "slot": self._take_slot(code, address_key(address)),
            "opened": self._store.now(),
            "seats": [],
            "at": 0,
            # Until the teacher steers, nobody is kept out who was in before a loss.
            "plan": steering.plan.model_dump() | {"phase": "waiting", "locked": False},
        }

    def _take_slot(self, code: str, address: str) -> int:
        """Take a free slot. If there is none, close an empty room of an address that has more than its share."""
        while True:
            held = {slot: record for slot in range(self._most) if (record := self._read(f"slot:{slot}"))}
            slot = next((slot for slot in range(self._most) if slot not in held or held[slot]["code"] == code), None)
            if slot is None:
                empty = [slot for slot in held if not (self._read(f"room:{held[slot]['code']}") or {}).get("seats")]
                slot = over_fair_share({slot: each["address"] for slot, each in held.items()}, address, empty)
            if slot is None:
                raise Refused(409, f"This server allows {self._most} classes at once, and has that many: try later.")
            if self._replace(f"slot:{slot}", held.get(slot), {"code": code, "address": address, "at": self._now()}):
                if slot in held and held[slot]["code"] != code:
                    self._store.delete(f"{PREFIX}room:{held[slot]['code']}")
                return slot

    def steer(self, secret: str, steering: Steering) -> Record:
        """Store the teacher's plan and who is present, and return what the projector shows."""
        code = code_of(secret)
        room = self._read(f"room:{code}")
        if not room or room["teacher"] != _identity(secret):
            raise Refused(404, "This browser has no class open.")
        if room["plan"]["phase"] == "closed":
            raise Refused(410, ENDED)
        self._check_turn(room, steering.tab)
        plan = steering.plan.model_dump()
        expired = self._now() - room["opened"] > LIFE_SECONDS
        if expired:
            plan["phase"] = "closed"
        seated = self._seated(code)
        for seat in [seat for seat, each in seated.items() if each["id"] in plan["removed"]]:
            self._store.delete(f"{PREFIX}seat:{code}:{seat}")
            del seated[seat]
        present = [seat for seat, each in seated.items() if self._is_fresh(each) and each["id"] not in plan["muted"]]
        if not self._replace(f"room:{code}", room, room | {"plan": plan, "seats": present, "at": self._now()}):
            return self.steer(secret, steering)
        self._keep_slot(room["slot"], code, still_needed=plan["phase"] != "closed")
        if expired:
            raise Refused(410, f"This class has ended: one lasts at most {LIFE_SECONDS // 3600} hours.")
        shown = ("id", "name", "round", "x", "pull", "push", "wrong", "uses_shape")
        students = [{"seat": seat} | {key: each[key] for key in shown} for seat, each in seated.items()]
        return {"seats": present, "students": students}

    def _keep_slot(self, slot: int, code: str, still_needed: bool) -> None:
        record = self._read(f"slot:{slot}")
        if record and record["code"] != code:
            return
        if not still_needed:
            self._store.delete(f"{PREFIX}slot:{slot}")
        elif not record or self._now() - record["at"] > RENEW_SLOT_SECONDS:
            self._replace(f"slot:{slot}", record, (record or {"code": code, "address": ""}) | {"at": self._now()})

    # Students

    def join(self, secret: str, address: str, joining: Joining) -> int:
        """Give a student a seat, and return its number."""
        identity = _identity(secret)
        room = self._room_of(joining)
        had = room and self._read(f"seat:{joining.code}:{joining.seat}")
        if not had or had["id"] != identity:
            self._joining_limit.check(address)
        if not room:
            self._joining_limit.count(address)
            raise Refused(404, "No class has this code. Check it on the teacher’s screen.")
        self._check_welcome(room, identity)
        record: Record = {"id": identity, "name": joining.name, "tab": joining.tab, "address": address_key(address)}
        record |= {"at": self._now() - LEAST_GAP, "round": None, "x": [], "totals": {}}
        record |= {"pull": 0, "push": [], "wrong": 0, "uses_shape": False}
        while True:
            seated = self._seated(joining.code)
            locked = room["plan"]["locked"] and identity not in room["plan"]["readmitted"]
            seat = self._choose_seat(record, joining.seat, seated, locked)
            if self._replace(f"seat:{joining.code}:{seat}", seated.get(seat), record):
                return seat

    def _choose_seat(self, student: Record, preferred: int | None, seated: dict[int, Record], locked: bool) -> int:
        """Return the student's own seat, or a free one. In a full room, someone else may have to give theirs up."""
        for seat, each in seated.items():
            if each["id"] == student["id"]:
                return seat
        if locked:
            raise Refused(423, "The teacher has locked the door.")
        if free := [seat for seat in range(SEATS) if seat not in seated]:
            return preferred if preferred in free else free[0]
        quietest = min(seated, key=lambda seat: seated[seat]["at"])
        if not self._is_fresh(seated[quietest]):
            return quietest
        taken = over_fair_share({seat: each["address"] for seat, each in seated.items()}, student["address"], seated)
        if taken is None:
            raise Refused(423, f"This class is full: it has {SEATS} seats.")
        return taken

    def relay(self, secret: str, message: Message) -> Record:
        """Store a student's message, and return the room and the latest messages of those they listen to."""
        key = f"seat:{message.code}:{message.seat}"
        listened = list(set(message.listen))
        keys = [f"room:{message.code}", key, *(f"seat:{message.code}:{seat}" for seat in listened)]
        room, own, *others = self._read_many(keys)
        # One answer for a wrong code and a wrong secret, or codes could be tried here without any limit.
        if not room or not own or own["id"] != _identity(secret):
            raise Refused(404, "You have no seat in this class.")
        self._check_welcome(room, own["id"])
        self._check_turn(own, message.tab)
        plan = room["plan"]
        latest = message.model_dump(
            mode="json", include={"round", "x", "pull", "push", "wrong", "uses_shape", "totals"}
        )
        if message.round != plan["round"]:
            latest = {"round": None, "x": [], "totals": {}}
        elif {len(each) for each in (message.x, *message.totals.values())} != {kernels()[plan["kernel"]]["size"]}:
            raise InputError("The message does not have the size that this kernel needs.")
        if not self._replace(key, own, own | latest | {"at": self._now()}):
            return self.relay(secret, message)

        letters = []
        for seat, other in zip(listened, others, strict=True):
            is_heard = seat in room["seats"] and random.random() >= plan["loss"]
            if other and is_heard and other["round"] == plan["round"] and len(other["x"]) == len(message.x):
                letters.append({"seat": seat, "x": other["x"], "total": other["totals"].get(str(message.seat))})
        shared = {name: value for name, value in plan.items() if name not in ("removed", "muted", "readmitted")}
        news = {"seats": room["seats"], "led": self._is_fresh(room), "isMuted": own["id"] in plan["muted"]}
        return {"room": shared | news, "letters": letters}

    def _room_of(self, sender: FromStudent) -> Record | None:
        return self._read(f"room:{sender.code}") if set(sender.code) <= set(CODE_LETTERS) else None

    @staticmethod
    def _check_welcome(room: Record, identity: str) -> None:
        if room["plan"]["phase"] == "closed":
            raise Refused(410, ENDED)
        if identity in room["plan"]["removed"]:
            raise Refused(423, "The teacher has removed you from this class.")  # for now, so the phone tries again

    # Records

    def _now(self) -> float:
        return self._store.now()

    def _is_fresh(self, record: Record) -> bool:
        return self._now() - record["at"] <= SILENT_SECONDS

    def _check_turn(self, record: Record, tab: str) -> None:
        """Refuse a request from a tab that has been replaced, or one that comes too soon after the last."""
        if record["tab"] != tab:
            raise Refused(409, "This class is now open in another tab.")
        if 0 <= self._now() - record["at"] < LEAST_GAP:
            raise Refused(429, "Messages are coming too fast.")

    def _seated(self, code: str) -> dict[int, Record]:
        records = self._read_many([f"seat:{code}:{seat}" for seat in range(SEATS)])
        return {seat: record for seat, record in enumerate(records) if record}

    def _read(self, key: str) -> Record | None:
        return self._read_many([key])[0]

    def _read_many(self, keys: list[str]) -> list[Record | None]:
        return [
            from_json(value) if value else None for value in self._store.get_many([f"{PREFIX}{key}" for key in keys])
        ]

    def _replace(self, key: str, old: Record | None, new: Record) -> bool:
        """Write a record, unless it has changed since it was read as old. Return whether it was written."""
        # JSON that this wrote comes out the same when it is read and written again.
        expected = to_json(old) if old else None
        return self._store.compare_and_set(f"{PREFIX}{key}", expected, to_json(new), KEEP_SECONDS)

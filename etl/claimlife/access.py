"""Who may open a file: passing that on to its replacement, and holding its copies within it.

This covers owners, groups, modes and Linux's access lists. On Windows a new file takes its
folder's list, and only the read-only flag is passed on.
"""

import os
import stat
import struct
import sys
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

_ATTRIBUTE = "system.posix_acl_access"
_ENTRY = struct.Struct("<HHI")
_OWNER, _USER, _OWNING_GROUP, _GROUP, _MASK, _OTHER = 1, 2, 4, 8, 16, 32
_NO_ID = 2**32 - 1
_ENTER, _READ, _ALL = 1, 4, 7


@dataclass(frozen=True)
class Access:
    """Rights, as the bits of one digit of a mode, by user id and group id."""

    owner: int
    group: int
    users: dict[int, int]
    groups: dict[int, int]
    others: int

    @classmethod
    def of(cls, path: Path) -> "Access":
        facts = path.stat()
        entries = _access_list(path)
        # Where there is a list, the mode's group digit is its mask.
        mask = facts.st_mode >> 3 & _ALL
        users = {who: rights & mask for tag, rights, who in entries if tag == _USER}
        groups = {who: rights & mask for tag, rights, who in entries if tag == _GROUP}
        owning = next((rights for tag, rights, _ in entries if tag == _OWNING_GROUP), _ALL)
        users[facts.st_uid] = facts.st_mode >> 6 & _ALL
        groups[facts.st_gid] = groups.get(facts.st_gid, 0) | owning & mask
        return cls(facts.st_uid, facts.st_gid, users, groups, facts.st_mode & _ALL)

    def for_user(self, user: int) -> int:
        """One who is not named may be in any group, so has only what all of them have."""
        rights = self.others
        for of_group in self.groups.values():
            rights &= of_group
        return self.users.get(user, rights)

    def for_group(self, group: int) -> int:
        return self.groups.get(group, self.others)

    def __and__(self, other: "Access") -> "Access":
        """What both allow, under the owner and group of `other`."""
        return Access(
            other.owner,
            other.group,
            {u: self.for_user(u) & other.for_user(u) for u in self.users | other.users},
            {g: self.for_group(g) & other.for_group(g) for g in self.groups | other.groups},
            self.others & other.others,
        )

    def all_for(self, right: int) -> "Access":
        """Every right for those who have this one, and none for the rest."""
        users, groups = (
            {who: _ALL if rights & right else 0 for who, rights in named.items()}
            for named in (self.users, self.groups)
        )
        return Access(self.owner, self.group, users, groups, _ALL if self.others & right else 0)


def copy_access(old: Path, new: Path) -> bool:
    """Let whoever could open `old`, and nobody else, open `new`. False if some lose out."""
    if sys.platform == "win32":
        new.chmod(stat.S_IMODE(old.stat().st_mode))
        return True
    return _grant(new, Access.of(old))


def restrict(copy: Path, original: Path, *, folders: bool = False) -> None:
    """Take from `copy` any right that `original` does not give.

    With `folders`, a private folder that holds the original, and not the copy, counts too.
    """
    if sys.platform == "win32":
        return
    allowed, present = Access.of(original), Access.of(copy)
    for folder in set(original.resolve().parents) - set(copy.resolve().parents) if folders else ():
        allowed = Access.of(folder).all_for(_ENTER) & allowed
    narrowed = present & (allowed.all_for(_READ) if copy.is_dir() else allowed)
    loses = (
        narrowed.others != present.others
        or any(narrowed.for_group(g) != present.for_group(g) for g in narrowed.groups)
        or any(
            narrowed.for_user(user) != present.for_user(user)
            for user in narrowed.users.keys() - {present.owner, allowed.owner}
        )
    )
    if loses:
        # Only its owner may change a file's rights, and the owner needs to go on using it.
        kept = dict.fromkeys({present.owner, allowed.owner}, present.users[present.owner])
        with suppress(PermissionError):
            _grant(copy, replace(narrowed, users=narrowed.users | kept))


def _grant(path: Path, access: Access) -> bool:
    """An owner or group that cannot be given the file is named in its access list instead."""
    for owner in (access.owner, -1):
        with suppress(OSError):
            os.chown(path, owner, access.group)
            break
    facts = path.stat()
    own = access.users.get(facts.st_uid, access.users[access.owner])
    owning = access.for_group(facts.st_gid)
    # Root needs no entry, and nor does a group that would only be given what others have.
    groups = {g: r for g, r in access.groups.items() if g != facts.st_gid and r != access.others}
    users = {u: r for u, r in access.users.items() if u not in (facts.st_uid, 0)}
    if sys.platform == "linux":
        with suppress(OSError):
            os.removexattr(path, _ATTRIBUTE)
    path.chmod(own << 6 | owning << 3 | access.others)
    if not users and not groups:
        return True
    mask = owning
    for rights in (*users.values(), *groups.values()):
        mask |= rights
    entries = [
        (_OWNER, own, _NO_ID),
        *((_USER, rights, who) for who, rights in sorted(users.items())),
        (_OWNING_GROUP, owning, _NO_ID),
        *((_GROUP, rights, who) for who, rights in sorted(groups.items())),
        (_MASK, mask, _NO_ID),
        (_OTHER, access.others, _NO_ID),
    ]
    if sys.platform == "linux":
        with suppress(OSError):
            listed = b"".join(_ENTRY.pack(*entry) for entry in entries)
            os.setxattr(path, _ATTRIBUTE, struct.pack("<I", 2) + listed)
            return True
    return False


def _access_list(path: Path) -> list[tuple[int, int, int]]:
    if sys.platform == "linux":
        with suppress(OSError):
            return list(_ENTRY.iter_unpack(os.getxattr(path, _ATTRIBUTE)[4:]))
    return []

"""Erasing a file, or a claimant, from every place in a project.

`erasing` first works an erasure out whole, in scratch space, and only then carries it out.
`originals` makes the archive as it will be, and proves that no other claim reads differently from
it. It cuts rows with `cutting`, as `rows` chooses them. `derived` deals with all that was made from
the archive, and `erasure_log` says that it was done.
"""

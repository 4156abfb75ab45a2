"""The deliberate errors of `mutation.py`: finding them in a source file, and making one in the running program."""

import ast
import gc
import hashlib
import sys
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

import numpy as np

_LIMITS = {"min", "max", "minimum", "maximum", "fmin", "fmax"}


@dataclass(eq=False)
class Mutant:
    module: ModuleType
    path: tuple[ast.AST, ...]  # from the top-level statement down to the node that is replaced
    new: ast.AST
    kind: str
    key: str = ""  # from its content, so that it outlives edits elsewhere

    @property
    def statement(self) -> ast.stmt:
        return next(node for node in reversed(self.path) if isinstance(node, ast.stmt))

    @property
    def function(self) -> ast.FunctionDef | None:
        """The outermost one whose body holds it; None if it is evaluated on import."""
        pairs = zip(self.path, self.path[1:], strict=False)
        return next((a for a, b in pairs if isinstance(a, ast.FunctionDef) and b in a.body), None)

    @property
    def lines(self) -> range:
        node = self.path[-1]
        return range(min(self.statement.lineno, node.lineno), node.end_lineno + 1)

    def __str__(self) -> str:
        old = self.path[-1]
        return f"{old.lineno}:{old.col_offset} {self.kind}: {ast.unparse(old)[:70]} -> {ast.unparse(self.new)[:70]}"


def _is_number(node: ast.AST) -> bool:
    node = node.operand if isinstance(node, ast.UnaryOp) else node
    return isinstance(node, ast.Constant) and type(node.value) in (int, float)


def _is(node: ast.AST, *operators: type) -> bool:
    return isinstance(node, ast.BinOp | ast.AugAssign) and isinstance(node.op, operators)


def _changes(node: ast.AST, parent: ast.AST) -> Iterator[tuple[str, ast.AST]]:
    """Whole numbers count and index, so only exponents and signs among them are changed."""
    is_exponent = _is(parent, ast.Pow) and node is parent.right
    if isinstance(node, ast.Constant):
        if (type(node.value) is float and node.value) or (type(node.value) is int and is_exponent):
            yield "constant", ast.Constant(float(f"{1.1 * node.value:.12g}"))
    elif isinstance(node, ast.UnaryOp) and isinstance(node.op, ast.USub):
        yield "sign", node.operand
    elif isinstance(node, ast.Call) and isinstance(node.func, ast.Name | ast.Attribute):
        name = node.func.id if isinstance(node.func, ast.Name) else node.func.attr
        is_method = isinstance(node.func, ast.Attribute) and ast.unparse(node.func.value) != "np"
        if name == "abs" or (name == "clip" and node.args):
            yield "sign" if name == "abs" else "limit", node.func.value if is_method else node.args[0]
        elif name in _LIMITS and len(node.args) == 2 and not is_method:
            yield from (("limit", kept) for kept in node.args if not _is_number(kept))
    if not isinstance(node, ast.expr) or isinstance(node, ast.List | ast.Tuple) or node is getattr(parent, "target", 0):
        return
    if _is(parent, ast.Add, ast.Sub) and not _is(node, ast.Add, ast.Sub) and not isinstance(node, ast.UnaryOp):
        if not (isinstance(node, ast.Constant) and (type(node.value) is not float or not node.value)):
            yield "sign", ast.BinOp(ast.Constant(-1), ast.Mult(), node)
    elif _is(parent, ast.Mult, ast.Div) and not _is(node, ast.Mult, ast.Div) and not _is_number(node):
        yield "factor", ast.BinOp(node, ast.Pow(), ast.Constant(0))  # 1, in the same shape


def _walk(path: tuple[ast.AST, ...]) -> Iterator[tuple[ast.AST, ...]]:
    """All but indices, axes, annotations, texts, and calls that only write a line of the workings."""
    node = path[-1]
    if isinstance(node, ast.JoinedStr) or (isinstance(node, ast.keyword) and node.arg == "axis"):
        return
    is_bare_call = isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)
    if is_bare_call and not ast.unparse(node.value.func).endswith(("append", "extend")):
        return
    yield path
    for name, value in ast.iter_fields(node):
        if name not in ("slice", "annotation", "returns", "decorator_list"):
            for child in value if isinstance(value, list) else [value]:
                if isinstance(child, ast.AST):
                    yield from _walk((*path, child))


@cache
def tree_of(module: ModuleType) -> ast.Module:
    return ast.parse(Path(module.__file__).read_text(encoding="utf-8"))


def mutants_of(module: ModuleType) -> Iterator[Mutant]:
    seen = Counter[str]()
    for path in (path for top in tree_of(module).body for path in _walk((top,)) if len(path) > 1):
        for kind, new in _changes(path[-1], path[-2]):
            mutant = Mutant(module, path, new, kind)
            owners = [node.name for node in path if isinstance(node, ast.FunctionDef | ast.ClassDef)]
            context = ast.unparse(mutant.statement).partition("\n")[0]
            text = repr((module.__name__, owners, context, ast.unparse(path[-1]), ast.unparse(new)))
            seen[text] += 1
            mutant.key = hashlib.sha256(f"{text}{seen[text]}".encode()).hexdigest()[:16]
            yield mutant


@cache
def functions_by_file() -> dict[str, list[FunctionType]]:
    """Whatever wraps them."""
    found: dict[str, list[FunctionType]] = {}
    for each in gc.get_objects():
        if type(each) is FunctionType:
            found.setdefault(each.__code__.co_filename, []).append(each)
    return found


def _codes(code: CodeType) -> Iterator[CodeType]:
    yield code
    for each in code.co_consts:
        if isinstance(each, CodeType):
            yield from _codes(each)


def _compiled(module: ModuleType, statement: ast.AST) -> CodeType:
    return compile(ast.Module([statement], []), module.__file__, "exec")


def _evaluated(module: ModuleType, expression: ast.AST) -> object:
    return eval(compile(ast.Expression(expression), module.__file__, "eval"), vars(module))


def _renew_defaults(module: ModuleType, definition: ast.FunctionDef) -> None:
    first_line = min(node.lineno for node in (definition, *definition.decorator_list))
    for function in functions_by_file()[module.__file__]:
        if (function.__code__.co_name, function.__code__.co_firstlineno) == (definition.name, first_line):
            function.__defaults__ = tuple(_evaluated(module, each) for each in definition.args.defaults)


def names_in(node: ast.AST) -> set[str]:
    kinds = ast.Name | ast.Attribute | ast.alias
    return {
        getattr(n, "id", None) or getattr(n, "attr", None) or n.name for n in ast.walk(node) if isinstance(n, kinds)
    }


@cache
def import_time_uses() -> list[tuple[ModuleType, ast.stmt, set[str]]]:
    """The statements of the package that copy a name when they are imported, and the names that each reads."""
    found = []
    for module in [each for name, each in sys.modules.items() if name.startswith(("soffit.section", "soffit.cases"))]:
        for top in tree_of(module).body:
            if isinstance(top, ast.Assign | ast.ImportFrom):
                found.append((module, top, names_in(getattr(top, "value", top))))
            for each in top.body if isinstance(top, ast.ClassDef) else [top]:
                if isinstance(each, ast.FunctionDef) and each.args.defaults:
                    found.append((module, each, set().union(*map(names_in, each.args.defaults))))
    return found


def apply(mutant: Mutant) -> None:
    """For good: call it in a forked process. Nothing is imported again, which would take a hundred times as long."""
    module, (top, *_), (*_, parent, old) = mutant.module, mutant.path, mutant.path
    for name, value in ast.iter_fields(parent):
        if value is old or isinstance(value, list):
            setattr(parent, name, mutant.new if value is old else [mutant.new if v is old else v for v in value])
    ast.fix_missing_locations(top)
    if mutant.function is not None:
        codes = {(code.co_qualname, code.co_firstlineno): code for code in _codes(_compiled(module, top))}
        for function in functions_by_file()[module.__file__]:
            code = function.__code__
            function.__code__ = codes.get((code.co_qualname, code.co_firstlineno), code)
    elif isinstance(mutant.statement, ast.FunctionDef):
        _renew_defaults(module, mutant.statement)
    elif isinstance(top, ast.ClassDef):  # the default of a data class's field
        fields = [each for each in top.body if isinstance(each, ast.AnnAssign) and each.value is not None]
        start, value = getattr(module, top.name).__init__, _evaluated(module, mutant.statement.value)
        start.__defaults__ = tuple(
            value if f is mutant.statement else d for f, d in zip(fields, start.__defaults__, strict=False)
        )
    else:
        exec(_compiled(module, top), vars(module))
        changed = set().union(*map(names_in, getattr(top, "targets", None) or [top.target]))
        for other, statement, reads in import_time_uses():
            if reads & changed and isinstance(statement, ast.FunctionDef):
                _renew_defaults(other, statement)
            elif reads & changed:
                exec(_compiled(other, statement), vars(other))


def is_compiled(module: ModuleType) -> bool:
    return any(hasattr(each, "py_func") and each.__module__ == module.__name__ for each in vars(module).values())


def _compression(shortening: np.ndarray, *law: float) -> tuple[np.ndarray, np.ndarray]:
    from soffit.fem.concrete import compression

    return tuple(np.array([compression(each, *law) for each in shortening.tolist()]).T)


def interpret(module: ModuleType) -> None:
    """Runs a module's kernels as plain Python, since compiling each mutant would take a minute."""
    for name, each in list(vars(module).items()):
        if hasattr(each, "py_func") and each.__module__ == module.__name__:
            setattr(module, name, np.errstate(all="ignore")(each.py_func) if name[0] != "_" else each.py_func)
    if hasattr(module, "load4"):  # vectors that exist only in compiled code
        module.load4, module.total, module.compression = lambda a, at: a[at : at + 4], sum, _compression
        _compression(np.ones(1), 1.0, 1.0, 1.0)

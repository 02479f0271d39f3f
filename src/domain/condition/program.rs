//! The compiled form of a condition, in which every name is resolved.

use super::pattern::Pattern;

pub(super) enum Node {
    Bool(bool),
    Int(i64),
    Uint(u64),
    Double(f64),
    Text(String),
    List(Vec<Node>),
    Map(Vec<(Node, Node)>),
    /// A fact, and its name for when it is missing.
    Fact(Fact, String),
    HasFact(Fact),
    /// The variable of an enclosing macro, counted from the outermost.
    Local(usize),
    /// `a.b` or `a[b]`, and its spelling for when it is missing.
    Index(Box<[Node; 2]>, String),
    /// `||` if the decisive value is true, and `&&` if it is false.
    Logic(bool, Box<[Node; 2]>),
    Ternary(Box<[Node; 3]>),
    Unary(Unary, Box<Node>),
    Binary(Binary, Box<[Node; 2]>),
    Matches(Box<Node>, Pattern),
    /// A macro over a list, or over the keys of a map.
    Loop(Box<Node>, Box<Macro>),
}

pub(super) enum Macro {
    /// `exists` if the decisive value is true, and `all` if it is false.
    Quantify(bool, Node),
    ExistsOne(Node),
    /// `map` and `filter`.
    Collect {
        keep: Node,
        give: Node,
    },
}

#[derive(Clone, Copy)]
pub(super) enum Fact {
    SubjectId,
    SubjectKey,
    SubjectEmail,
    SubjectProperties,
    ResourceType,
    ResourceId,
    ResourceProperties,
    ActionProperties,
    Context,
}

impl Fact {
    pub(super) const COUNT: usize = Self::Context as usize + 1;
}

#[derive(Clone, Copy)]
pub(super) enum Unary {
    Not,
    Negate,
    Size,
    Int,
    Uint,
    Double,
    String,
}

#[derive(Clone, Copy)]
pub(super) enum Binary {
    Equal,
    NotEqual,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    In,
    Has,
    Arithmetic(Arithmetic),
    StartsWith,
    EndsWith,
    Contains,
}

#[derive(Clone, Copy)]
pub(super) enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
}

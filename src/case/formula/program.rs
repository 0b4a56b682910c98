//! A formula as steps on a small stack.

/// The most values that a program may hold at once.
pub const STACK: usize = 64;

#[derive(Clone, Copy)]
pub enum Step {
    Constant(f64),
    Variable(usize),
    Unary(fn(f64) -> f64),
    Binary(fn(f64, f64) -> f64),
    /// `if(condition, a, b)`. Both branches are evaluated, and a NaN in the other does no harm.
    Select,
}

impl Step {
    /// How many values the step takes from the stack. Each step leaves one.
    pub fn arguments(self) -> usize {
        match self {
            Self::Constant(_) | Self::Variable(_) => 0,
            Self::Unary(_) => 1,
            Self::Binary(_) => 2,
            Self::Select => 3,
        }
    }
}

/// Steps in postfix order, which leave one value and never hold more than [`STACK`].
#[derive(Clone)]
pub struct Program(pub Vec<Step>);

impl Program {
    pub fn evaluate(&self, variables: [f64; 3]) -> f64 {
        let mut stack = [0.0; STACK];
        let mut height = 0;
        for &step in &self.0 {
            let at = height - step.arguments();
            stack[at] = match step {
                Step::Constant(value) => value,
                Step::Variable(index) => variables[index],
                Step::Unary(function) => function(stack[at]),
                Step::Binary(function) => function(stack[at], stack[at + 1]),
                Step::Select => stack[if stack[at] != 0.0 { at + 1 } else { at + 2 }],
            };
            height = at + 1;
        }
        stack[0]
    }
}

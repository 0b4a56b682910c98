//! The scheme, the integrator, and when to stop.

use super::Context;
use crate::case::CaseError;
use crate::case::schema::{self, Boundary};
use crate::case::units::Positive;
use crate::flow::{Integrator, Scheme, Stepping, Viscous};

const KAPPA: f64 = 1.0 / 3.0;
const IMPLICIT_CFL: f64 = 10.0;
const EXPLICIT_CFL: f64 = 0.8;
const START_CFL: f64 = 0.5;
const RAMP_STEPS: u64 = 400;
/// The residual of a narrow sector can level off near 2e-9.
const TOLERANCE: f64 = 1e-8;
const STEADY_STEPS: u64 = 50_000;
const CHECKPOINT_EVERY: u64 = 2000;

/// Two stages of MUSCL with a negative kappa are stable up to a Courant number of `1/(1 - kappa)`.
fn explicit_cfl(flow: &schema::Flow) -> f64 {
    EXPLICIT_CFL / (1.0 - flow.kappa.unwrap_or(KAPPA).min(0.0))
}

impl Context<'_> {
    pub fn scheme(&mut self) -> Result<Scheme, CaseError> {
        let has = |wanted: fn(&Boundary) -> bool| self.case.boundaries.values().any(wanted);
        let no_slip = has(|boundary| matches!(boundary, Boundary::Wall { .. }));
        let only_slip = !no_slip && has(|boundary| matches!(boundary, Boundary::InviscidWall {}));
        let flow = &mut self.case.flow;
        flow.flux.get_or_insert(schema::Flux::Roe);
        let viscous = match flow.viscous.get_or_insert(if only_slip {
            schema::Viscous::None
        } else {
            schema::Viscous::Full
        }) {
            schema::Viscous::None => Viscous::None,
            schema::Viscous::ThinLayer => Viscous::ThinLayer,
            schema::Viscous::Full => Viscous::Full,
        };
        let (order, kappa) = (*flow.order.get_or_insert(2), *flow.kappa.get_or_insert(KAPPA));
        if !matches!(order, 1 | 2) {
            return self.refuse(
                "flow.order",
                format!("there is no scheme of order {order}"),
                "give 1 or 2",
            );
        }
        if !(-1.0..=1.0).contains(&kappa) {
            return self.refuse(
                "flow.kappa",
                format!("{kappa} is outside MUSCL's range"),
                "give a value from -1 (upwind) to 1 (central)",
            );
        }
        match (viscous, no_slip) {
            (Viscous::None, true) => self.warnings.push(
                "`flow.viscous` is `none`, so the walls are inviscid and take no heat".into(),
            ),
            (Viscous::ThinLayer, false) => self.warnings.push(
                "no boundary is a no-slip wall, so the thin-layer \
                 terms vanish and the flow is inviscid"
                    .into(),
            ),
            _ => {}
        }
        Ok(Scheme { viscous, second_order: order == 2, kappa })
    }

    pub fn marching(&mut self) -> Result<(Integrator, Stepping), CaseError> {
        let (flow, run) = (&mut self.case.flow, &mut self.case.run);
        let unsteady = flow.time_step.is_some() || run.end_time.is_some();
        let default =
            if unsteady { schema::Integrator::RungeKutta } else { schema::Integrator::LuAdi };
        let integrator = match flow.integrator.get_or_insert(default) {
            schema::Integrator::LuAdi => Integrator::LuAdi,
            schema::Integrator::RungeKutta => {
                Integrator::RungeKutta { stages: *flow.stages.get_or_insert(2) }
            }
        };
        if *run.checkpoint_every.get_or_insert(CHECKPOINT_EVERY) == 0 {
            return self.refuse(
                "run.checkpoint_every",
                "checkpoints cannot be 0 steps apart",
                "give a number of steps, such as 1000",
            );
        }
        match integrator {
            Integrator::LuAdi if unsteady => {
                let problem = "`lu-adi` is not accurate in time, but \
                    `run.end_time` or `flow.time_step` asks for that";
                return self.refuse(
                    "flow.integrator",
                    problem,
                    "use `runge-kutta`, or remove those keys",
                );
            }
            Integrator::LuAdi => self.refuse_unused(
                &[("flow.stages", self.case.flow.stages.is_some())],
                "`lu-adi` has no stages",
            )?,
            Integrator::RungeKutta { stages: 1 } if self.case.flow.order == Some(2) => {
                return self.refuse(
                    "flow.stages",
                    "one stage is unstable at second order",
                    "give 2 or 3 stages, or `order: 1`",
                );
            }
            Integrator::RungeKutta { stages: 1..=3 } => {}
            Integrator::RungeKutta { stages } => {
                return self.refuse(
                    "flow.stages",
                    format!("there is no scheme of {stages} stages"),
                    "give 1, 2 or 3",
                );
            }
        }
        Ok((integrator, if unsteady { self.unsteady()? } else { self.steady(integrator) }))
    }

    fn steady(&mut self, integrator: Integrator) -> Stepping {
        let (flow, run) = (&mut self.case.flow, &mut self.case.run);
        let cfl = if integrator == Integrator::LuAdi { IMPLICIT_CFL } else { explicit_cfl(flow) };
        let cfl = flow.cfl.get_or_insert(Positive(cfl)).0;
        run.max_steps.get_or_insert(STEADY_STEPS);
        Stepping::Steady {
            cfl,
            cfl_start: flow.cfl_start.get_or_insert(Positive(START_CFL.min(cfl))).0,
            ramp_steps: *flow.ramp_steps.get_or_insert(RAMP_STEPS),
            tolerance: run.tolerance.get_or_insert(Positive(TOLERANCE)).0,
        }
    }

    fn unsteady(&mut self) -> Result<Stepping, CaseError> {
        let (flow, run) = (&self.case.flow, &self.case.run);
        let steady_keys = [
            ("flow.cfl_start", flow.cfl_start.is_some()),
            ("flow.ramp_steps", flow.ramp_steps.is_some()),
            ("run.tolerance", run.tolerance.is_some()),
        ];
        self.refuse_unused(&steady_keys, "only a steady run uses this")?;
        if run.end_time.is_none() && run.max_steps.is_none() {
            return self.refuse(
                "run",
                "nothing would end this time-accurate run",
                "give `run.end_time` or `run.max_steps`",
            );
        }
        let (fixed, end_time) =
            (flow.time_step.map(|time| time.0), run.end_time.map(|time| time.0));
        let cfl = explicit_cfl(flow);
        if fixed.is_some() {
            self.refuse_unused(
                &[("flow.cfl", flow.cfl.is_some())],
                "`flow.time_step` already sets the step",
            )?;
            return Ok(Stepping::Unsteady { cfl: 0.0, fixed, end_time });
        }
        Ok(Stepping::Unsteady {
            cfl: self.case.flow.cfl.get_or_insert(Positive(cfl)).0,
            fixed,
            end_time,
        })
    }
}

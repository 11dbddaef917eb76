#pragma once

#include "estimators/estimate.h"
#include "postprocess/dual_problem.h"
#include "reconstruction/reconstructor.h"

namespace midside
{
  /**
   * A guaranteed interval for a goal J(u), where -div(A grad u) = f, u = u_D on the boundary D, and
   * n . A grad u = g on the rest, N. A is symmetric and positive definite. It is the hypercircle of
   * W. Prager and J. L. Synge (Quart. Appl. Math. 5, 1947), for the primal and the dual problem.
   *
   * The goal is J(u) = (j, u) + (psi, n . A grad u)_D + known. The weight j makes an integral or a
   * mean. The weight psi makes a flux, whose part on N is given by the data: known = (psi, g)_N.
   * The dual solution z has the source j, the Dirichlet data -psi, and zero Neumann data. If D is
   * empty, u has the mean 0, so the mean of j is subtracted, and z exists.
   *
   * From the computed solution, take an s in H^1 with s = u_D on D: a finite element function, plus
   * a lift of its difference from u_D. Take a flux sigma in H(div) that balances f and g up to
   * their oscillation osc. With a(v, w) = (A grad v, grad w), that means
   *
   *   | a(u, v) - (sigma, grad v) | <= osc a(v, v)^(1/2)   for all v that vanish on D.
   *
   * Let d = sigma - A grad s and e = ||A^(-1/2) d||, and let a star mark the same for the dual
   * problem. Then |J(u) - centre| <= radius, where
   *
   *   centre = known + (j, s) + (f, s*) + (g, s*)_N - a(s, s*) + (A^-1 d, d*) / 2,
   *   radius = e e* / 2 + osc e* + e osc* + osc osc* + (errors of integration) + (rounding).
   *
   * Proof. Test the primal equation with z and the dual one with u - s. That shows J(u) to be the
   * centre, with a(u - s, z - s*) in place of its last term. In the product <., .> = (A ., .),
   * split A^-1 d = p + q: p is the gradient of a function that vanishes on D, and q is orthogonal
   * to all such gradients. grad (u - s) is one too, and by the inequality for sigma, it differs
   * from p by at most osc in that norm. So a(u - s, z - s*) is <p, p*>, up to the three terms with
   * osc. Finally, by the Cauchy-Schwarz inequality,
   *
   *   | <p, p*> - (A^-1 d, d*) / 2 | = | <p, p*> - <q, q*> | / 2 <= e e* / 2.
   *
   * Reaction and Robin terms add components to the gradients, to d and to <., .>, and the proof
   * stays the same; see hypercircle_bounds(). Convection is skew, so it drops out once each flux
   * has taken that of its own potential for data. A weight on the boundary gives the dual its data
   * there. PointExtraction turns a point value into such a goal.
   *
   * enclose_goal() evaluates centre and radius. For a mean, the interval is then divided by an
   * enclosure of the weight's integral. The computed solutions need not be accurate: they only lead
   * to good s and sigma. Errors of integration are bounded; rounding is estimated. If a hypothesis
   * cannot be proven, such as the continuity of u_D or psi, a Caveat is recorded, and no guarantee
   * is claimed. Collective.
   */
  Estimate
  estimate_by_interval(Reconstructor &reconstructor, DualProblem &dual_problem);
} // namespace midside

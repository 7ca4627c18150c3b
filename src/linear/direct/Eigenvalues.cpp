#include "linear/direct/Eigenvalues.hpp"

#include <Eigen/Eigenvalues>

namespace couplet {

/// By iteration: the closed form loses half its digits where two eigenvalues meet.
Vector symmetricEigenvalues(const std::array<Vector, 3>& rows)
{
    Eigen::Matrix3d symmetric;
    for (int i = 0; i < 3; ++i) {
        for (int j = 0; j < 3; ++j) {
            symmetric(i, j) = (rows[i][j] + rows[j][i]) / 2;
        }
    }
    const Eigen::SelfAdjointEigenSolver<Eigen::Matrix3d> solver(symmetric, Eigen::EigenvaluesOnly);
    return {solver.eigenvalues()[0], solver.eigenvalues()[1], solver.eigenvalues()[2]};
}

} // namespace couplet

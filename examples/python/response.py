import matplotlib.pyplot as plt
import numpy as np
import scipy.sparse as sparse

import infgmres

m = 100  # A membrane with m x m unknowns and a damped rim, driven at one point.
line = sparse.diags([-1.0, 2.0, -1.0], [-1, 0, 1], shape=(m, m)) * (m + 1) ** 2
rim = sparse.diags(np.isin(np.arange(m), [0, m - 1]) * 50.0)
K, D, M = sparse.kronsum(line, line), sparse.kronsum(rim, rim), sparse.identity(m * m)
b, C = np.eye(1, m * m, 2030)[0], np.eye(1, m * m, 6570)[0]

result = infgmres.solve([(K, "1"), (D, "-i*sqrt(mu)"), (M, "-mu^2")], b, np.linspace(2, 20, 2000), outputs=C)
print(result)
plt.semilogy(result.values, abs(result.outputs[:, 0, 0]))
plt.gca().set(xlabel="mu", ylabel="|u| at the probe")
plt.savefig("response.png")

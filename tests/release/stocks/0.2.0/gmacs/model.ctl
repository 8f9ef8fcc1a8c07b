# Simulated crab: controls
# Written by Lithodes for GMACS 3.00.01.
# SIMULATED DATA. A demonstration, not advice. These tables are simulated: catch, compositions,
# indices, sizes.
# Prior types: 0 uniform, 1 normal, 2 lognormal, 3 beta, 4 gamma.
# A parameter with a negative phase is fixed. Each has its name in Lithodes.

# ==== Blocks of years ====
0  # number of block groups
0  # number of environmental treatments

# ==== General controls ====
2005  # first recruitment year
2024  # last recruitment year
2  # recruitment phase
-1  # sex ratio phase
0.5  # initial sex ratio
0  # initial conditions
1  # reference size class
1  # male share of spawning biomass
0  # stock-recruit curve
1  # sex ratio for reference points
200  # years to equilibrium
-1  # deviation phase
2124  # bias correction starts
2125  # bias correction is full
2126  # bias correction falls
2127  # bias correction ends
0  # recruit size option
0  # terminal molt
0  # copy growth

# ==== Recruitment and initial numbers ====
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase, block group, block
# function, environmental link, environmental variable, random walk, random walk block group,
# random walk sigma
 6.5     3   10 -1     3   10  1 0 0 0 0 0 0 1  # recruitment.log_mean
 6.5     0   13  0     0   13 -1 0 0 0 0 0 0 1  # log_initial_R, not used
 6.5     0   13  0     0   13 -1 0 0 0 0 0 0 1  # log_mean_R, not used
97.5     0  195  0     0  195 -1 0 0 0 0 0 0 1  # male.recruit_sizes: all in the first class
   1     0    2  0     0    2 -1 0 0 0 0 0 0 1  # male.recruit_sizes: all in the first class
-0.9  -1.9  0.1  0  -1.9  0.1 -1 0 0 0 0 0 0 1  # recruitment.log_sd
0.75 -0.25 1.75  0 -0.25 1.75 -1 0 0 0 0 0 0 1  # steepness, not used
   0    -1    1  0    -1    1 -1 0 0 0 0 0 0 1  # recruitment.autocorrelation

# ==== Weight, maturity and legal size ====
2  # weights: 2 by size class, 3 by year and size class
0.6 0.9 1.3 1.8 2.4  # male
0 0 1 1 1  # share mature, males
0 0 0 1 1  # share legal, males
1  # size classes with recruits
0  # functional maturity

# ==== Growth, molting and maturing ====
# type, increment type, block group
1 0 0  # male.growth
# type, block group
1 0  # male.molt
# The values of male.growth
0.1    0    0    0 0  # into class 1, from each class
0.7 0.19    0    0 0  # into class 2, from each class
0.2 0.63 0.37    0 0  # into class 3, from each class
  0 0.18 0.49 0.55 0  # into class 4, from each class
  0    0 0.14 0.45 1  # into class 5, from each class

# ==== Natural mortality ====
# relative, type, knots, size breaks, mirror, block group, block function, environmental link,
# environmental variable, random walk, random walk block group, random walk sigma, mirror random
# walk
0 0 0 0 0 0 0 0 0 0 0 1 0  # male
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase
0.2 -0.8 1.2 0 -0.8 1.2 -1  # male.natural_mortality.rate
1  # shares of natural mortality: 1 for every year, 2 by year
# fishery, spring
0.25 0.75

# ==== Controls of selectivity ====
# A column for each fleet: pot survey
0 0  # by sex
3 6  # type, males
0 0  # within fleet
0 0  # extra parameters, males
0 0  # one at largest, males
0 0  # one at class, males

# ==== Controls of retention ====
# A column for each fleet: pot survey
0 0  # by sex
11 5  # type, males
1 0  # retains, males
0 0  # extra parameters, males
0 0  # estimate maximum, males

# ==== Parameters of selectivity and retention ====
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase, block group, block
# function, environmental link, environmental variable, random walk, random walk block group,
# random walk sigma
125  90 150 -1  90 150 3 0 0 0 0 0 0 1  # fleets.pot.selectivity.size_50
145 100 200 -1 100 200 3 0 0 0 0 0 0 1  # fleets.pot.selectivity.size_95
# The retention of pot for males, by year
0 0 0 1 1  # 2005
0 0 0 1 1  # 2006
0 0 0 1 1  # 2007
0 0 0 1 1  # 2008
0 0 0 1 1  # 2009
0 0 0 1 1  # 2010
0 0 0 1 1  # 2011
0 0 0 1 1  # 2012
0 0 0 1 1  # 2013
0 0 0 1 1  # 2014
0 0 0 1 1  # 2015
0 0 0 1 1  # 2016
0 0 0 1 1  # 2017
0 0 0 1 1  # 2018
0 0 0 1 1  # 2019
0 0 0 1 1  # 2020
0 0 0 1 1  # 2021
0 0 0 1 1  # 2022
0 0 0 1 1  # 2023
0 0 0 1 1  # 2024
0 0 0 1 1  # 2025

# ==== The catchability of each index ====
# analytic, lambda, emphasis, mirror, block group, environmental link, environmental variable,
# random walk, random walk block group, random walk sigma
0 1 1 0 0 0 0 0 0 1  # survey
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase
1 0 2 0 0 2 -1  # indices.survey.catchability

# ==== The extra_cv of each index ====
# mirror, block group, environmental link, environmental variable, random walk, random walk block
# group, random walk sigma
0 0 0 0 0 0 1  # survey
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase
1e-10 5e-11 1.0000000001 0 5e-11 1.0000000001 -1  # indices.survey.extra_cv

# ==== Fishing mortality ====
# initial F, initial female F, early penalty sd, final penalty sd, phase, female phase, lower log
# F, upper log F, lower deviation, upper deviation, lower female offset, upper female offset
0.22313016014842 0 1 1  1 -1  -6 1 -10 10 -10 10  # pot
               0 0 1 1 -1 -1 -12 4 -10 10 -10 10  # survey

# ==== Controls of size compositions ====
# A column for each matrix: pot survey
1 1  # likelihood
0 0  # tail compression
0 0  # tail share
1 2  # aggregator
1 2  # prediction
1 1  # lambda
1 1  # emphasis
0 0  # survey for catchability
# initial value, lower bound, upper bound, prior type, prior 1, prior 2, phase
1 0.367879441171442 2.71828182845905 0 0.367879441171442 2.71828182845905 -1  # compositions.pot.likelihood.log_multiplier
1 0.367879441171442 2.71828182845905 0 0.367879441171442 2.71828182845905 -1  # compositions.survey.likelihood.log_multiplier

# ==== Emphases ====
1  # growth data
1  # catch.landed
24.9819471402446  # not data: one empty row before the first year, which adds a constant to the objective
# Penalties on F deviations
# mean of males, mean of females, males, females
1000 0 0 0  # pot
   0 0 0 0  # survey
1  # penalty 1: mean of F deviations, times each fleet's above
0  # penalty 2: average F
0  # penalty 3: not used
0  # penalty 4: not used
0  # penalty 5: not used
0  # penalty 6: steps in recruitment deviations
0  # penalty 7: sex ratio of recruits
0  # penalty 8: steps in molting
0  # penalty 9: steps in selectivity
0  # penalty 10: steps in initial numbers
1  # penalty 11: F deviations, times each fleet's above
1  # penalty 12: female F deviations, likewise
0  # penalty 13: yearly deviations of parameters

# ==== End ====
9999

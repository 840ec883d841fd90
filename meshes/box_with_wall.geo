// The surfaces of a closed box, with a wall across it.
SetFactory("OpenCASCADE");
Box(1) = {0, 0, 0, 0.24, 0.3, 0.2};
Box(2) = {0.24, 0, 0, 0.16, 0.3, 0.2};
Coherence;
Delete{Volume{:};}

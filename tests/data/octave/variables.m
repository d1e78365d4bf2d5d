% Writes one variable of each type as text, and the numeric ones in full as a binary reference.
X = [1.5 -2 0; 0.25 1234.5 -0.001];
scalar = 2.5; flag = true; small = uint16(7);
range = 1:0.5:3; tenths = 0:0.1:0.3; falling = 5:-2:0; found = find([0 1 1 0 1]);
diagonal = 2 * eye(2, 3); by_columns = eye(3)(:, [2 3 1]); by_rows = eye(3)([2 3 1], :);
thin = sparse(X); mask = X > 0; thin_mask = sparse(mask); nothing_set = sparse(2, 3);
whole = int8([1 2 3; -4 5 6]); float = single(X); float_diagonal = single(eye(2));
global shared; shared = [1 2; 3 4];
names = who();
reference = struct();
for k = 1:numel(names)
  reference.(names{k}) = double(full(eval(names{k}))) + 0;
end
save("-v7", "reference.mat", "-struct", "reference");

cube = reshape(1:8, 2, 2, 2); imaginary = X + 1i; gaps = [1 NA]; empty = [];
note = "two lines\n# name: fake\n# type: scalar\n1 µV"; letters = ["ab"; "cd"];
box = {X, "a"; 1, {2}}; record.inner = X; record.text = "x"; records(2).v = [1 2];
handle = @(t) t + X;
save_header_format_string("# Created by Octave");
save("variables.txt", "note", "letters", "box", "record", "records", "handle", names{:}, ...
     "cube", "imaginary", "gaps", "empty");
save("one-matrix.txt", "note", "box", "record", "handle", "scalar", "thin");

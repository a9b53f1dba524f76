CREATE EXTENSION IF NOT EXISTS pg_ontology;

CREATE TABLE diagnosis (id int PRIMARY KEY, patient int NOT NULL, code text);
CREATE INDEX ON diagnosis (code);

-- Some codes are unknown to the hierarchy, and some diagnoses have none yet.
INSERT INTO diagnosis
SELECT id, id % 2000, (ARRAY['H10', 'H11', 'H20', 'H30', 'L10', 'L20', 'K10', 'V10', 'X10', 'X20'])[1 + id * id / 7 % 11]
FROM generate_series(1, 6000) AS id;

SELECT ontology_create('clinic');
SELECT ontology_bind_by('clinic', 'diagnosis', 'code', ARRAY['id'], prefix => 'code_');
SELECT ontology_bind('clinic', 'diagnosed', 'diagnosis', ARRAY['patient', 'id']);
SELECT ontology_add('clinic', $$
  infarction(D) :- code_H10(D).       reinfarction(D) :- code_H11(D).   valve_leak(D) :- code_H20(D).
  myocarditis(D) :- code_H30(D).      pneumonia(D) :- code_L10(D).      asthma(D) :- code_L20(D).
  kidney_stone(D) :- code_K10(D).     varicose_vein(D) :- code_V10(D).

  infarction(D) :- reinfarction(D).
  inflammation(D) :- myocarditis(D).  inflammation(D) :- pneumonia(D).
  disease(D) :- infarction(D).        disease(D) :- inflammation(D).    disease(D) :- valve_leak(D).
  disease(D) :- asthma(D).            disease(D) :- kidney_stone(D).    disease(D) :- varicose_vein(D).

  site(D, !S), heart_muscle(!S) :- infarction(D).
  site(D, !S), heart_muscle(!S) :- myocarditis(D).
  site(D, !S), heart_valve(!S) :- valve_leak(D).
  site(D, !S), lung(!S) :- pneumonia(D).
  site(D, !S), lung(!S) :- asthma(D).
  part_of(S, !H), heart(!H) :- heart_muscle(S).
  part_of(S, !H), heart(!H) :- heart_valve(S).
  site(D, Whole) :- site(D, Part), part_of(Part, Whole).

  heart_disease(D) :- disease(D), site(D, S), heart(S).
  lung_disease(D) :- disease(D), site(D, S), lung(S).
$$);

-- No statement says that these are heart diseases.
SELECT sub, direct FROM ontology_hierarchy('clinic') WHERE super = 'heart_disease' ORDER BY sub;

SELECT ontology_create_view('clinic', 'heart_patients', '?(Patient) :- diagnosed(Patient, D), heart_disease(D).');
SELECT count(*) FROM heart_patients;

SELECT 'the kinds of heart disease follow from their sites',
       array(SELECT sub FROM ontology_hierarchy('clinic') WHERE super = 'heart_disease' ORDER BY sub COLLATE "C") =
       '{code_H10,code_H11,code_H20,code_H30,infarction,myocarditis,reinfarction,valve_leak}';
SELECT 'a class has two parents',
       array(SELECT super FROM ontology_hierarchy('clinic', 'myocarditis') WHERE direct ORDER BY super) =
       '{heart_disease,inflammation}';
SELECT 'the view has the patients with those codes',
       array(SELECT patient FROM heart_patients ORDER BY 1) =
       array(SELECT DISTINCT patient FROM diagnosis WHERE code LIKE 'H%' ORDER BY 1);
SELECT 'it has some patients, and not all', count(*) BETWEEN 1 AND 1999 FROM heart_patients;

INSERT INTO diagnosis VALUES (6001, 2000, 'H40');
SELECT 'an unknown code is no heart disease', count(*) = 0 FROM heart_patients WHERE patient = 2000;
DO $$ BEGIN
  PERFORM ontology_add('clinic', 'disease(D), site(D, !S), heart_valve(!S) :- code_H40(D).');
END $$;
SELECT 'the view follows the hierarchy', count(*) = 1 FROM heart_patients WHERE patient = 2000;

"""Where the methods were published: title, journal or report, volume and pages.

Each was taken from the reference lists of other public works, and not from the article itself. A source that no such
list confirmed has no entry. The authors and the year are a method's `source`.
"""

BERGLES_ROHSENOW_1964 = (
    "The determination of forced-convection surface-boiling heat transfer. J. Heat Transfer 86, 365–372"
)
BERTSCH_2009 = (
    "A composite heat transfer correlation for saturated flow boiling in small channels. Int. J. Heat Mass Transfer "
    "52, 2110–2118"
)
BIASI_1967 = "Studies on burnout, part 3. Energia Nucleare 14, 530–536"
BOWRING_1972 = (
    "A simple but accurate round tube, uniform heat flux, dryout correlation over the pressure range 0.7 to 17 MN/m²."
    " UKAEA report AEEW-R 789"
)
CHEN_1966 = (
    "Correlation for boiling heat transfer to saturated fluids in convective flow. Ind. Eng. Chem. Process Des. Dev. "
    "5, 322–329"
)
COOPER_1984 = "IChemE Symposium Series 86, 785"
FORSTER_ZUBER_1955 = "Dynamics of vapor bubbles and boiling heat transfer. AIChE Journal 1, 531–535"
GROENEVELD_2007 = "The 2006 CHF look-up table. Nucl. Eng. Des. 237, 1909–1922"
GUNGOR_WINTERTON_1986 = (
    "A general correlation for flow boiling in tubes and annuli. Int. J. Heat Mass Transfer 29, 351–358"
)
GUNGOR_WINTERTON_1987 = (
    "Simplified general correlation for saturated flow boiling and comparisons of correlations with data. Chem. Eng. "
    "Res. Des. 65, 148–156"
)
KANDLIKAR_1990 = (
    "A general correlation for saturated two-phase flow boiling heat transfer inside horizontal and vertical tubes. "
    "J. Heat Transfer 112, 219–228"
)
KATTO_OHNO_1984 = (
    "An improved version of the generalized correlation of critical heat flux for the forced convective boiling in "
    "uniformly heated vertical tubes. Int. J. Heat Mass Transfer 27, 1641–1648"
)
KIM_MUDAWAR_2013 = (
    "Universal approach to predicting saturated flow boiling heat transfer in mini/micro-channels, parts I and II. "
    "Int. J. Heat Mass Transfer 64, 1226–1238 and 1239–1256"
)
LAZAREK_BLACK_1982 = (
    "Evaporative heat transfer, pressure drop and critical heat flux in a small vertical tube with R-113. Int. J. "
    "Heat Mass Transfer 25, 945–960"
)
LIU_WINTERTON_1991 = (
    "A general correlation for saturated and subcooled flow boiling in tubes and annuli, based on a nucleate pool "
    "boiling equation. Int. J. Heat Mass Transfer 34, 2759–2766"
)
LI_WU_2010 = (
    "A general correlation for evaporative heat transfer in micro/mini-channels. Int. J. Heat Mass Transfer 53, "
    "1778–1787"
)
MOSTINSKI_1963 = (
    "Application of the rule of corresponding states for the calculation of heat transfer and critical heat flux. "
    "Teploenergetika 4, 66"
)
SHAH_1982 = (
    "Chart correlation for saturated boiling heat transfer: equations and further study. ASHRAE Transactions 88, "
    "185–196"
)
STEPHAN_ABDELSALAM_1980 = (
    "Heat-transfer correlations for natural convection boiling. Int. J. Heat Mass Transfer 23, 73–87"
)
SUN_MISHIMA_2009 = (
    "An evaluation of prediction methods for saturated flow boiling heat transfer in mini-channels. Int. J. Heat Mass"
    " Transfer 52, 5323–5329"
)
WOJTAN_2005 = (
    "Investigation of flow boiling in horizontal tubes, parts I and II. Int. J. Heat Mass Transfer 48, 2955–2969 and "
    "2970–2985"
)
